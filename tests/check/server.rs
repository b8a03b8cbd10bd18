use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::project;

struct Editor {
    folder: tempfile::TempDir,
    server: Child,
    replies: BufReader<ChildStdout>,
    /// The parameters of each `publishDiagnostics` so far.
    published: Vec<Value>,
}

impl Editor {
    /// Starts a server on these files, and opens the first.
    fn on(files: &[(&str, &str)]) -> Editor {
        let mut server = Command::new(env!("CARGO_BIN_EXE_sandhi"));
        let mut server = server
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor {
            folder: project(files),
            server,
            replies,
            published: Vec::new(),
        };
        editor
            .request(
                "initialize",
                json!({ "rootUri": editor.uri(""), "capabilities": {} }),
            )
            .unwrap();
        editor.notify("initialized", json!({}));
        editor.open(files[0].0, files[0].1);
        editor
    }

    fn uri(&self, file: &str) -> String {
        format!(
            "file://{}/{file}",
            self.folder.path().canonicalize().unwrap().display()
        )
    }

    fn send(&mut self, message: impl Into<Message>) {
        message
            .into()
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters));
    }

    fn open(&mut self, file: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(file), "version": 1, "text": text } }),
        );
    }

    fn edit(&mut self, file: &str, text: &str) {
        let document = json!({ "uri": self.uri(file), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    fn request(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.send(Request::new(1.into(), method.to_owned(), parameters));
        loop {
            match Message::read(&mut self.replies)
                .unwrap()
                .expect("the server is running")
            {
                Message::Response(response) => {
                    return response.response_result.map_err(|error| error.message);
                }
                Message::Notification(notification) => self.published.push(notification.params),
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    fn ask(
        &mut self,
        method: &str,
        file: &str,
        (line, character): (usize, usize),
        mut extra: Value,
    ) -> Result<Value, String> {
        let position = json!({ "line": line, "character": character });
        extra["textDocument"] = json!({ "uri": self.uri(file) });
        extra["range"] = json!({ "start": position, "end": position });
        extra["position"] = position;
        self.request(&format!("textDocument/{method}"), extra)
    }

    /// The line and code of each diagnostic that a file has once the server has caught up.
    fn diagnostics(&mut self, file: &str) -> Vec<String> {
        // The server publishes when it has no message left, which is between these two.
        for _ in 0..2 {
            self.request("wait", json!({})).unwrap_err();
        }
        let latest = self
            .published
            .iter()
            .rfind(|published| published["uri"] == self.uri(file));
        let list = latest
            .into_iter()
            .flat_map(|latest| latest["diagnostics"].as_array().unwrap());
        list.map(|found| {
            format!(
                "{} {}",
                found["range"]["start"]["line"],
                found["code"].as_str().unwrap()
            )
        })
        .collect()
    }

    fn references(&mut self, file: &str, position: (usize, usize)) -> Vec<String> {
        let found = self.ask("references", file, position, json!({})).unwrap();
        let place = |location: &Value| {
            let (uri, start) = (
                location["uri"].as_str().unwrap(),
                &location["range"]["start"],
            );
            format!(
                "{}:{}:{}",
                uri.rsplit('/').next().unwrap(),
                start["line"],
                start["character"]
            )
        };
        let mut places: Vec<String> = found.as_array().unwrap().iter().map(place).collect();
        places.sort();
        places
    }

    /// The completions at the end of `text`.
    fn completions(&mut self, file: &str, text: &str) -> Vec<String> {
        self.edit(file, text);
        let list = self
            .ask(
                "completion",
                file,
                (text.matches('\n').count(), 999),
                json!({}),
            )
            .unwrap();
        let items = list["items"].as_array().unwrap().iter();
        items
            .map(|item| item["textEdit"]["newText"].as_str().unwrap().to_owned())
            .collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.request("shutdown", Value::Null).unwrap();
            self.notify("exit", Value::Null);
            assert!(self.server.wait().unwrap().success());
        }
    }
}

#[test]
fn diagnostics_follow_edits_into_other_files() {
    let mut editor = Editor::on(&[
        ("part.fom", "define Twice(X) X X ;\r\n"),
        ("main.fom", "source part.fom\nregex Twice(a) ;\n"),
    ]);
    assert!(editor.diagnostics("part.fom").is_empty());
    editor.edit(
        "part.fom",
        "define Twice(X, Y) X Y ;\r\nregex [ ;\r\nregex Twice(a, b) ;\r\n",
    );
    assert_eq!(editor.diagnostics("part.fom"), ["1 syntax"]);
    assert_eq!(editor.diagnostics("main.fom"), ["1 argument"]);
    editor.edit("part.fom", "define Twice(X) X X ;\n");
    assert!(editor.diagnostics("main.fom").is_empty());
}

#[test]
fn names_are_followed_across_scripts_and_through_errors() {
    let mut editor = Editor::on(&[
        (
            "one.fom",
            "source v.fom\ndefine F(V) V ;\nregex 𐌰 V \"V\" F(a) ;\nregex [V ;\n",
        ),
        ("two.fom", "source v.fom\npush V\ndefine V b ;\npush V\n"),
        ("v.fom", "define V a ;\n"),
    ]);
    assert_eq!(
        editor.references("one.fom", (2, 9)),
        ["one.fom:2:9", "one.fom:3:7", "two.fom:1:5", "v.fom:0:7"]
    );
    assert_eq!(
        editor.references("one.fom", (1, 12)),
        ["one.fom:1:12", "one.fom:1:9"]
    );
    for (name, reason) in [("a", "used as a symbol"), ("x y", "cannot be a name")] {
        assert!(
            editor
                .ask("rename", "one.fom", (2, 9), json!({ "newName": name }))
                .unwrap_err()
                .contains(reason)
        );
    }
    let renamed = editor
        .ask("rename", "one.fom", (2, 9), json!({ "newName": "Vowel" }))
        .unwrap();
    assert_eq!(renamed["changes"].as_object().unwrap().len(), 3);
}

#[test]
fn a_part_of_a_lexicon_is_joined_with_the_rest() {
    let nouns = "LEXICON Nouns\ncat+N Number ;\n";
    let mut editor = Editor::on(&[
        ("stems/nouns.lexc", nouns),
        (
            "root.lexc",
            "Multichar_Symbols +N +Pl %<v%>\nLEXICON Root\nNouns ;\n",
        ),
        ("affixes.lexc", "LEXICON Number\n+Pl:s # ;\n"),
    ]);
    assert!(editor.diagnostics("stems/nouns.lexc").is_empty());
    assert_eq!(
        editor.references("stems/nouns.lexc", (1, 8)),
        ["affixes.lexc:0:8", "nouns.lexc:1:6"]
    );
    assert_eq!(
        editor.completions("stems/nouns.lexc", &format!("{nouns}dog Nu")),
        ["Number"]
    );
    assert_eq!(
        editor.completions("stems/nouns.lexc", &format!("{nouns}dog+")),
        ["+N", "+Pl"]
    );
    assert_eq!(
        editor.completions("stems/nouns.lexc", &format!("{nouns}go%<")),
        ["%<v%>"]
    );
    editor.edit("stems/nouns.lexc", "LEXICON Nouns\ncat+N Numbr ;\n");
    let fixes = editor
        .ask("codeAction", "stems/nouns.lexc", (1, 8), json!({}))
        .unwrap();
    assert_eq!(fixes[0]["title"], "Replace `Numbr` with `Number`");
}

#[test]
fn the_sets_of_a_broken_twolc_file_are_still_known() {
    let text = "Alphabet a b ;\nSets\nVow = a ;\nRules\n\"bad\" a:b <=> ;\n\"good\" X:b <=> Vow: _ ; where X in Vow ;\n";
    let mut editor = Editor::on(&[("r.twol", text)]);
    assert_eq!(editor.diagnostics("r.twol"), ["4 syntax"]);
    assert_eq!(
        editor.references("r.twol", (2, 0)),
        ["r.twol:2:0", "r.twol:5:15", "r.twol:5:35"]
    );
    let outline = editor
        .ask("documentSymbol", "r.twol", (0, 0), json!({}))
        .unwrap();
    assert_eq!([&outline[0]["name"], &outline[1]["name"]], ["Vow", "good"]);
}

#[test]
fn scripts_get_completion_and_hover() {
    let head = "read features t.csv\ndefine Vowel a \"+Pl\" ;\n";
    let mut editor = Editor::on(&[
        ("s.fom", head),
        ("t.csv", "segment,syl,voice\na,+,+\nt,-,-\n"),
    ]);
    for (typed, expected) in [
        ("read lex", "read lexc "),
        ("regex a |\n Vo", "Vowel"),
        ("rule R: [+syl -vo", "voice"),
        ("regex \"+P", "+Pl\""),
        ("read features t", "t.csv"),
    ] {
        assert_eq!(
            editor.completions("s.fom", &format!("{head}{typed}")),
            [expected],
            "{typed}"
        );
    }
    editor.edit(
        "s.fom",
        &format!("{head}rule R: t -> a ;\nregex Vowel .o. R ;\n"),
    );
    for (position, expected) in [
        ((2, 8), "-voice"),
        ((3, 0), "regex EXPRESSION ;"),
        ((3, 7), "define Vowel a"),
        ((3, 13), "Composition"),
    ] {
        let hover = editor.ask("hover", "s.fom", position, json!({})).unwrap();
        assert!(
            hover["contents"]["value"]
                .as_str()
                .unwrap()
                .contains(expected),
            "{hover}"
        );
    }
}

#[test]
fn colours_are_placed_in_utf_16_units() {
    let mut editor = Editor::on(&[("s.fom", "define 𐌰 {𐌱} ; # c\npush 𐌰\n")]);
    let tokens = editor
        .ask("semanticTokens/full", "s.fom", (0, 0), json!({}))
        .unwrap();
    let expected = [
        [0, 0, 6, 0, 0],
        [0, 7, 2, 4, 0],
        [0, 3, 4, 1, 0],
        [0, 5, 1, 2, 0],
        [0, 2, 3, 3, 0],
        [1, 0, 4, 0, 0],
        [0, 5, 2, 4, 0],
    ];
    assert_eq!(tokens["data"], json!(expected.concat()));
}

#[test]
fn no_prefix_of_a_file_stops_the_server() {
    let texts = [
        (
            "s.fom",
            "define F(X: language) X é ;\nset dialect foma\nrule R: [+a] -> 0 / _ {é} ;\nregex @re\"s.fom\" `[a, b, c] ;\nup\né\nEND;",
        ),
        (
            "l.lexc",
            "Multichar_Symbols +é\nDefinitions\nV = é ;\nLEXICON Root\n<V> # \"é\" ;\né%:a: Root ; !é\nEND",
        ),
        (
            "r.twol",
            "Alphabet é:b ;\nSets V = é ;\nRules\n\"é\" X:b <=> V^2 _ ; where X in (é V) ;",
        ),
    ];
    let mut editor = Editor::on(&texts);
    for (file, text) in texts {
        editor.open(file, text);
        for (end, _) in text.char_indices() {
            editor.edit(file, &text[..end]);
            for method in [
                "completion",
                "hover",
                "references",
                "codeAction",
                "documentSymbol",
                "semanticTokens/full",
            ] {
                editor
                    .ask(
                        method,
                        file,
                        (text[..end].matches('\n').count(), 999),
                        json!({}),
                    )
                    .unwrap();
            }
        }
    }
}
