//! What `help` says about the operators, from the tightest binding to the loosest.

use crate::eval::Help;

/// The signs by which each operator can be asked for, separated by spaces, and its entry.
#[rustfmt::skip]
pub const OPERATORS: &[(&str, Help)] = &[
    ("? Σ", Help {
        usage: "?",
        summary: "Any one symbol.",
        example: "assert subset(a | b, ?) ;",
    }),
    ("0 ε []", Help {
        usage: "0",
        summary: "The empty string. Also `ε` and `[]`.",
        example: "assert a 0 b == a b ;",
    }),
    ("∅", Help {
        usage: "∅",
        summary: "The empty language.",
        example: "assert a & b == ∅ ;",
    }),
    ("% \" \"\"", Help {
        usage: "%c  \"text\"",
        summary: "One symbol, with no special meaning for its characters.",
        example: "assert %+Pl == \"+Pl\" ;",
    }),
    ("{ } {}", Help {
        usage: "{text}",
        summary: "The string of these characters.",
        example: "assert {cat} == c a t ;",
    }),
    ("[ ]", Help {
        usage: "[A]",
        summary: "Grouping.",
        example: "assert [a | b] c == a c | b c ;",
    }),
    ("( ) ()", Help {
        usage: "(A)",
        summary: "A, or the empty string.",
        example: "assert a (b) == a | a b ;",
    }),
    ("@ @bin @txt @stxt @re @pl", Help {
        usage: "@\"file\"",
        summary: "The network in a compiled file. `@txt`, `@stxt`, `@re` and `@pl` read a word list, a spaced list, an expression and a Prolog file.",
        example: "regex a b ;\nsave stack ab.bin\nassert @\"ab.bin\" == a b ;",
    }),
    (":", Help {
        usage: "A:B",
        summary: "Maps each string of A to each string of B.",
        example: "regex c a:u t ;\nassert down cat -> cut",
    }),
    (":: $::", Help {
        usage: "A::w",
        summary: "A, with the weight w added to every path. `$::w A` is `$A` with w added for each occurrence.",
        example: "regex a:b::1.5 c::2 ;\nassert down ac -> bc::3.5",
    }),
    ("\\", Help {
        usage: "\\A",
        summary: "Any one symbol that is not in A.",
        example: "assert \\a == ? - a ;",
    }),
    ("`", Help {
        usage: "`[A, x, y]",
        summary: "A with the symbol y in the place of x.",
        example: "assert `[a b a, a, o] == o b o ;",
    }),
    ("*", Help {
        usage: "A*",
        summary: "Any number of A, or none.",
        example: "assert a* == 0 | a a* ;",
    }),
    ("+", Help {
        usage: "A+",
        summary: "One or more A.",
        example: "assert a+ == a a* ;",
    }),
    ("^", Help {
        usage: "A^n  A^<n  A^>n  A^{m,n}",
        summary: "Exactly n, fewer than n, more than n, or from m to n copies of A.",
        example: "assert a^{1,2} == a | a a ;",
    }),
    (".u .1 ₁", Help {
        usage: "A.u",
        summary: "The upper side. Also `.1` and `₁`.",
        example: "assert [a:b].u == a ;",
    }),
    (".l .2 ₂", Help {
        usage: "A.l",
        summary: "The lower side. Also `.2` and `₂`.",
        example: "assert [a:b].l == b ;",
    }),
    (".i ⁻¹", Help {
        usage: "A.i",
        summary: "The inverse. Also `⁻¹`.",
        example: "assert [a:b].i == b:a ;",
    }),
    (".r", Help {
        usage: "A.r",
        summary: "The reverse.",
        example: "assert {stop}.r == {pots} ;",
    }),
    (".f", Help {
        usage: "A.f",
        summary: "A with its flag diacritics eliminated.",
        example: "assert [\"@P.N.sg@\" [a \"@R.N.sg@\" | b \"@R.N.pl@\"]].f == a ;",
    }),
    ("~ ¬", Help {
        usage: "~A",
        summary: "Every string that is not in A. Also `¬`.",
        example: "assert ~a == ?* - a ;",
    }),
    ("$", Help {
        usage: "$A",
        summary: "The strings that contain an A.",
        example: "assert $a == ?* a ?* ;",
    }),
    ("$.", Help {
        usage: "$.A",
        summary: "The strings that contain exactly one A.",
        example: "assert $.a == \\a* a \\a* ;",
    }),
    ("$?", Help {
        usage: "$?A",
        summary: "The strings that contain at most one A.",
        example: "assert $?a == \\a* (a) \\a* ;",
    }),
    ("/", Help {
        usage: "A/B",
        summary: "A with strings of B inserted anywhere.",
        example: "assert [a b]/x == x* a x* b x* ;",
    }),
    ("./.", Help {
        usage: "A./.B",
        summary: "A with strings of B inserted anywhere but at its ends.",
        example: "assert [a b]./.x == a x* b ;",
    }),
    ("\\\\\\", Help {
        usage: "A\\\\\\B",
        summary: "What is left of the strings of B after a prefix from A.",
        example: "assert {un}\\\\\\{undo} == {do} ;",
    }),
    ("///", Help {
        usage: "A///B",
        summary: "What is left of the strings of A before a suffix from B.",
        example: "assert {cats}///s == {cat} ;",
    }),
    ("/\\/", Help {
        usage: "A/\\/B",
        summary: "What is left of the strings of A when a string of B, scattered through them, is taken out.",
        example: "assert {abcd} /\\/ {ac} == {bd} ;",
    }),
    ("concatenation", Help {
        usage: "A B",
        summary: "An A followed by a B.",
        example: "assert [a | b] c == {ac} | {bc} ;",
    }),
    ("<", Help {
        usage: "A < B",
        summary: "The strings in which no B comes before an A.",
        example: "regex a < b ;\nassert up ab -> ab\nassert up ba -> ???",
    }),
    (">", Help {
        usage: "A > B",
        summary: "The strings in which no A comes before a B.",
        example: "regex a > b ;\nassert up ba -> ba\nassert up ab -> ???",
    }),
    ("| ∪", Help {
        usage: "A | B",
        summary: "Union. Also `∪`.",
        example: "assert a | b == b | a ;",
    }),
    ("& ∩", Help {
        usage: "A & B",
        summary: "Intersection. Also `∩`.",
        example: "assert [a | b] & [b | c] == b ;",
    }),
    ("-", Help {
        usage: "A - B",
        summary: "The paths of A that are not in B.",
        example: "assert [a | b] - a == b ;",
    }),
    (".-u.", Help {
        usage: "A .-u. B",
        summary: "The pairs of A whose upper string is not one of B's.",
        example: "assert [k:o | m:u] .-u. k:e == m:u ;",
    }),
    (".-l.", Help {
        usage: "A .-l. B",
        summary: "The pairs of A whose lower string is not one of B's.",
        example: "assert [k:o | m:u] .-l. e:o == m:u ;",
    }),
    (".P.", Help {
        usage: "A .P. B",
        summary: "A, and B for the upper strings that A lacks.",
        example: "regex {ox}:{oxen} .P. [?+ 0:s] ;\nassert down ox -> oxen\nassert down cow -> cows",
    }),
    (".p.", Help {
        usage: "A .p. B",
        summary: "A, and B for the lower strings that A lacks.",
        example: "assert a:x .p. [b:x | c:y] == a:x | c:y ;",
    }),
    ("=>", Help {
        usage: "A => L _ R",
        summary: "The strings in which every A stands between an L and an R. Commas separate several contexts.",
        example: "regex u => q _ ;\nassert up qu -> qu\nassert up tu -> ???",
    }),
    ("-> →", Help {
        usage: "A -> B",
        summary: "Replaces every A by B.",
        example: "regex a -> o ;\nassert down banana -> bonono",
    }),
    ("(->)", Help {
        usage: "A (->) B",
        summary: "Replaces any A by B, or leaves it. Every arrow can be made optional in this way.",
        example: "regex a (->) o ;\nassert down bat -> bat bot",
    }),
    ("<- (<-)", Help {
        usage: "A <- B",
        summary: "The inverse of `B -> A`.",
        example: "regex a <- o ;\nassert up bot -> bat",
    }),
    ("<-> (<->)", Help {
        usage: "A <-> B",
        summary: "Replaces every A by B, and allows no other B in the result.",
        example: "regex a <-> o ;\nassert down bat -> bot\nassert up bot -> bat",
    }),
    ("@-> (@->)", Help {
        usage: "A @-> B",
        summary: "Replaces the longest A at each place, from left to right.",
        example: "regex a+ @-> x ;\nassert down baaab -> bxb",
    }),
    ("@> (@>)", Help {
        usage: "A @> B",
        summary: "Replaces the shortest A at each place, from left to right.",
        example: "regex a+ @> x ;\nassert down baab -> bxxb",
    }),
    ("->@ (->@)", Help {
        usage: "A ->@ B",
        summary: "Replaces the longest A at each place, from right to left.",
        example: "regex a a ->@ x ;\nassert down aaa -> ax",
    }),
    (">@ (>@)", Help {
        usage: "A >@ B",
        summary: "Replaces the shortest A at each place, from right to left.",
        example: "regex a b | b >@ x ;\nassert down ab -> ax",
    }),
    ("|| _", Help {
        usage: "A -> B || L _ R",
        summary: "Replaces only between an L and an R, both matched on the upper side. Commas separate several contexts.",
        example: "regex a -> b || b _ ;\nassert down baa -> bba",
    }),
    ("//", Help {
        usage: "A -> B // L _ R",
        summary: "As `||`, with L matched on the lower side.",
        example: "regex a -> b // b _ ;\nassert down baa -> bbb",
    }),
    ("\\\\", Help {
        usage: "A -> B \\\\ L _ R",
        summary: "As `||`, with R matched on the lower side.",
        example: "regex a -> b \\\\ _ b ;\nassert down aab -> bbb",
    }),
    ("\\/", Help {
        usage: "A -> B \\/ L _ R",
        summary: "As `||`, with both matched on the lower side.",
        example: "regex a -> b \\/ b _ ;\nassert down baa -> bbb",
    }),
    (".#.", Help {
        usage: ".#.",
        summary: "In a context, the start or the end of the word.",
        example: "regex d -> t || _ .#. ;\nassert down dad -> dat",
    }),
    (",", Help {
        usage: "A -> B, C -> D",
        summary: "Several replacements at once, with the same contexts.",
        example: "regex a -> b, b -> a ;\nassert down abba -> baab",
    }),
    (",,", Help {
        usage: "RULE ,, RULE",
        summary: "Several rules at once, each with its own contexts.",
        example: "regex a -> b || _ c ,, b -> a || _ d ;\nassert down acbd -> bcad",
    }),
    ("[..] [. .]", Help {
        usage: "[..] -> B",
        summary: "Inserts B once in each gap. `[. A .]` does the same for the empty string in A.",
        example: "regex [..] -> e || x _ s ;\nassert down foxs -> foxes",
    }),
    ("...", Help {
        usage: "A -> B ... C",
        summary: "Keeps each A, and puts B before it and C after it.",
        example: "regex a+ @-> \"<\" ... \">\" ;\nassert down baab -> b<aa>b",
    }),
    ("<> ∥", Help {
        usage: "A <> B",
        summary: "Every interleaving of a string of A with a string of B. Also `∥`.",
        example: "assert [a b] <> x == x a b | a x b | a b x ;",
    }),
    (".x. ×", Help {
        usage: "A .x. B",
        summary: "As `A:B`, but it binds loosely. Also `×`.",
        example: "regex g o .x. w e n t ;\nassert down go -> went",
    }),
    (".o. ∘", Help {
        usage: "A .o. B",
        summary: "Composition: A, and then B on its results. Also `∘`.",
        example: "regex a -> b .o. b -> c ;\nassert down ab -> cc",
    }),
    (".O.", Help {
        usage: "A .O. B",
        summary: "Lenient composition: `A .o. B`, but an upper string that would lose all its results keeps them.",
        example: "regex [a:x | a:y | b:y] .O. x ;\nassert down a -> x\nassert down b -> y",
    }),
    ("∀ ∃ ∈", Help {
        usage: "(∃x)(F)  (∀x)(F)",
        summary: "The strings in which a formula holds of some substring x, or of all. `x ∈ A` says that x is in A.",
        example: "assert (∃x)(x ∈ a) == $a ;",
    }),
    ("∧ ∨ → ↔", Help {
        usage: "F ∧ G  F ∨ G  F → G  F ↔ G",
        summary: "And, or, if-then, and if-and-only-if, between formulas.",
        example: "assert (∃x)(x ∈ a ∨ x ∈ b) == $[a | b] ;",
    }),
    ("≺ ≻ ≤ ≥ S(", Help {
        usage: "x ≺ y  x ≻ y  S(x, y)",
        summary: "In a formula: x comes before y, after y, or directly before y.",
        example: "assert (∃x)(x ∈ a ∧ (∃y)(y ∈ b ∧ S(x, y))) == $[a b] ;",
    }),
];
