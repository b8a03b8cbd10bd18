use super::*;

/// The items of a file, one short word each.
fn outline(text: &str) -> Result<String, ReadError> {
    outline_in(Dialect::Sandhi, text)
}

fn outline_in(dialect: Dialect, text: &str) -> Result<String, ReadError> {
    let mut reader = Reader::new(text, Section::Start, dialect);
    let mut items = Vec::new();
    while let Some(item) = reader.next_item()? {
        items.push(match item {
            Item::Multichar(symbol) => format!("symbol({})", symbol.text),
            Item::Definition(name, body) => format!("define({}={})", name.text, body.text),
            Item::Lexicon(name) => format!("lexicon({})", name.text),
            Item::Dropped(range) => format!("drop({})", &text[range]),
            Item::Entry(entry) => format!(
                "{}→{}",
                entry.form.map_or("", |form| &text[form.range()]),
                entry.continuation.text
            ),
        });
    }
    Ok(items.join(" "))
}

#[test]
fn entries_are_read_as_foma_reads_them() {
    for (entries, expected) in [
        ("a:b N \"gloss;\" ; N;", "a:b→N →N"),
        ("a #\nb # ;", "drop(a) drop(#) b→#"),
        ("a #\nN ;", "drop(a) #→N"),
        ("b\nLEXICON B\n# ;", "lexicon(B) b→#"),
        ("a # ;\nb #", "a→# drop(b) drop(#)"),
        ("a # ;\nEND\n", "a→#"),
        ("a% b%;%! # ; ! c ;", "a% b%;%!→#"),
        ("a LEXICON ;Lexicon B", "a→LEXICON lexicon(B)"),
        ("Definitions # ;", "Definitions→#"),
        ("<a -> \">\" %> {>} b^>2>#;", "<a -> \">\" %> {>} b^>2>→#"),
        ("<%->#;", "<%->→#"),
    ] {
        assert_eq!(
            outline(&format!("LEXICON Root\n{entries}")),
            Ok(format!("lexicon(Root) {expected}"))
        );
    }
}

#[test]
fn declarations_come_before_or_between_lexicons() {
    let text = "Multichar_Symbols +N %<v%> Definitions X=a \";\"; Y = b;\nLEXICON Root\nDefinitions Z = c;";
    let expected =
        "symbol(+N) symbol(%<v%>) define(X=a \";\") define(Y= b) lexicon(Root) define(Z= c)";
    assert_eq!(outline(text).as_deref(), Ok(expected));
}

#[test]
fn errors_point_at_the_fault() {
    for (text, at) in [
        ("# comment\nLEXICON Root", 0),
        ("Multichar_Symbols <n>", 18),
        ("Definitions X = a", 12),
        ("Definitions X a ;", 12),
        ("LEXICON R a # ;;", 15),
        ("LEXICON R <a # ;", 10),
        ("LEXICON R a>b # ;", 11),
        ("LEXICON R \"a\" # ;", 10),
        ("LEXICON R <a> ;", 14),
    ] {
        assert_eq!(
            outline(text).map_err(|error| error.range.start),
            Err(at),
            "{text}"
        );
    }
}

#[test]
fn entries_are_read_as_hfst_reads_them() {
    let read = |entries: &str| outline_in(Dialect::Hfst, &format!("LEXICON Root\n{entries}"));
    for (entries, expected) in [
        ("po :mu # ; po: mu # ;", "po :mu→# po: mu→#"),
        ("a : ! c\n b N ; a : N ; : N ;", "a : ! c\n b→N a :→N :→N"),
        ("po:Next ; po :Next ; a%:B ;", "po:→Next po :→Next →a%:B"),
        ("po:po>m # ; >a<%;b # ; <a>#;", "po:po>m→# >a<%;b→# <a>→#"),
        ("END # ; a END ;\nEND ! c\nb # ;", "END→# a→END"),
    ] {
        assert_eq!(read(entries), Ok(format!("lexicon(Root) {expected}")));
    }
    for (entries, at) in [("a b # ;", 13), ("a # ; b #", 19), ("a:b c:D ;", 13)] {
        let error = read(entries).map_err(|error| error.range.start);
        assert_eq!(error, Err(at), "{entries}");
    }
}
