//! The shape of trees, and that no text can break the parsers.

use super::*;
use crate::syntax::SourceId;

fn whole(text: &str) -> Span {
    Span::new(SourceId::default(), 0..text.len())
}

fn tree(text: &str) -> Expr {
    parse_expression(text, whole(text), Dialect::Sandhi)
        .tree
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The text again, with `⟨ ⟩` round every node that has operands.
fn bracketed(text: &str, expr: &Expr) -> String {
    let children = expr.children();
    if children.is_empty() {
        return text[expr.span.range()].to_owned();
    }
    let mut shown = String::from("⟨");
    let mut position = expr.span.range().start;
    for child in children {
        shown += &text[position..child.span.range().start];
        shown += &bracketed(text, child);
        position = child.span.range().end;
    }
    shown + &text[position..expr.span.range().end] + "⟩"
}

#[test]
fn operators_bind_as_in_foma() {
    for expected in [
        "⟨⟨⟨\\a⟩:b⟩*⟩",
        "⟨⟨a*⟩:b⟩",
        "⟨~⟨a*⟩⟩",
        "⟨⟨~a⟩/b⟩",
        "⟨a ⟨b/c⟩⟩",
        "⟨⟨$a⟩ b⟩",
        "⟨⟨a b⟩ | c & d - e .P. f⟩",
        "⟨a < ⟨b | c⟩ <> d⟩",
        "⟨a -> ⟨b <> c⟩ || ⟨d | e⟩ _ f⟩",
        "⟨a .x. ⟨b -> c⟩ .o. ⟨d => e _⟩ .O. f⟩",
        "⟨(∃x)⟨(⟨x ∈ ⟨a b⟩⟩ ∧ ⟨¬⟨(⟨x ∈ c⟩ ∨ x = x)⟩⟩)⟩⟩",
    ] {
        let text = expected.replace(['⟨', '⟩'], "");
        assert_eq!(bracketed(&text, &tree(&text)), expected);
    }
}

/// The numbers of mappings and of contexts in each group of a replace rule.
fn groups(expr: &Expr) -> Vec<(usize, usize)> {
    let ExprKind::Replace(groups) = &expr.kind else {
        return Vec::new();
    };
    groups
        .iter()
        .map(|group| (group.mappings.len(), group.contexts.len()))
        .collect()
}

#[test]
fn a_comma_separates_whatever_follows_it() {
    assert_eq!(
        groups(&tree("a -> b, c -> d || e _, _ f ,, g -> h")),
        [(2, 2), (1, 0)]
    );
    assert_eq!(groups(&tree("a -> b || c _, d -> e // f _")), [(2, 2)]);
    assert_eq!(
        groups(&tree("a -> b || c _ ,, d _ ,, e -> f")),
        [(1, 2), (1, 0)]
    );
    let call = tree("F(a, b -> c, d -> e || f _, g _, h .o. i -> j, k)");
    let arguments: Vec<_> = call.children().into_iter().map(groups).collect();
    assert_eq!(arguments, [vec![], vec![(2, 2)], vec![], vec![]]);
}

#[test]
fn an_underscore_joins_a_function_unless_a_context_needs_it() {
    let called = |text: &str| {
        let (root, mut names) = (tree(text), Vec::new());
        let mut pending = vec![&root];
        while let Some(expr) = pending.pop() {
            if let ExprKind::Call(name, _) = &expr.kind {
                names.insert(0, name.text.clone());
            }
            pending.extend(expr.children());
        }
        names
    };
    assert_eq!(called("_eq(a, b, c)"), ["_eq"]);
    assert_eq!(called("a -> b || c _F(d)"), ["F"]);
    assert_eq!(
        called("a -> b || _f(c) _G(d), e _ _h(i)"),
        ["_f", "G", "_h"]
    );
}

#[test]
fn a_statement_ends_at_the_first_semicolon_that_is_not_hidden() {
    let text = "{;} \";\" %; # ;\n | | ; rest ;";
    let parsed = parse_statement(text, whole(text), Dialect::Sandhi);
    assert!(parsed.tree.is_err());
    assert_eq!(&text[parsed.end..], " rest ;");
    for text in ["a b", "a \" ;", "{a ;", "a # ;"] {
        assert!(
            parse_statement(text, whole(text), Dialect::Sandhi)
                .tree
                .unwrap_err()
                .is_unfinished(),
            "{text}"
        );
    }
}

#[test]
fn long_chains_are_shallow_and_deep_trees_are_refused() {
    assert_eq!(
        tree(&vec!["a"; 3 * MAX_NESTING].join(" | "))
            .children()
            .len(),
        3 * MAX_NESTING
    );
    let many = 10 * MAX_NESTING;
    for text in [
        "(".repeat(many) + "a" + &")".repeat(many),
        "~".repeat(many) + "a",
        "a".to_owned() + &"*:b".repeat(many),
    ] {
        assert!(
            parse_expression(&text, whole(&text), Dialect::Sandhi)
                .tree
                .unwrap_err()
                .message()
                .contains("limit")
        );
    }
}

#[test]
fn any_text_gives_a_tree_or_an_error_inside_it() {
    let pieces: Vec<&str> = r#"a é F( _ _f( 0 ? % " { } [ ] ( ) [. .] .#. . .o .o. , ,, ; : | - + * ^ ^2 ^{ ~ $ \ ` / || -> => == = ... @ @" (∃x) x ∈ ≤ < # [+f] [αf] {+f} else inr out INR unify ⊔ optional"#
        .split(' ')
        .chain([" ", " ", " ", "\n", "\u{a0}"])
        .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let start = ["", "R:", "R: a -> "][rng.usize(..3)];
        let text = (0..rng.usize(..9)).fold(start.to_owned(), |text, _| {
            text + pieces[rng.usize(..pieces.len())]
        }) + ";";
        let span = whole(&text);
        let errors = [
            parse_statement(&text, span, Dialect::Sandhi).tree.err(),
            parse_claim(&text, span, Dialect::Sandhi).tree.err(),
            parse_rule(&text, span).tree.err(),
            parse_search(&text, span).tree.err(),
            parse_segment(&text, span).tree.err(),
        ];
        for place in errors.iter().flatten().filter_map(Diagnostic::span) {
            assert!(text.get(place.range()).is_some(), "{text}");
        }
    }
}
