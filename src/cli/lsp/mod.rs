//! `sandhi lsp`: the checker as a language server (Language Server Protocol 3.17).

mod assistance;
mod colour;
mod navigation;
mod protocol;
mod workspace;

use std::error::Error;
use std::process::ExitCode;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::arguments::Settings;
use super::fail;
use crate::syntax::Dialect;
use workspace::Workspace;

/// What a request gives, or why the user's wish is refused.
type Answer = Result<Value, String>;

/// Serves one editor on standard input and output, until it says `exit`.
pub fn run(settings: Settings) -> ExitCode {
    let (connection, threads) = Connection::stdio();
    let served = serve(&connection, settings.dialect);
    drop(connection);
    match served {
        Ok(true) if threads.join().is_ok() => ExitCode::SUCCESS,
        // The protocol asks for status 1 if the editor leaves without `shutdown`.
        Ok(_) => ExitCode::FAILURE,
        Err(error) => fail(format_args!("the editor broke the protocol: {error}")),
    }
}

/// Says whether the editor asked for the shutdown.
fn serve(connection: &Connection, dialect: Dialect) -> Result<bool, Box<dyn Error>> {
    let (id, parameters) = connection.initialize_start()?;
    let server = json!({ "name": "sandhi", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(
        id,
        json!({ "capabilities": capabilities(), "serverInfo": server }),
    )?;
    let asked = parameters["initializationOptions"]["dialect"]
        .as_str()
        .and_then(Dialect::named);
    let root = [
        &parameters["rootUri"],
        &parameters["workspaceFolders"][0]["uri"],
    ]
    .into_iter()
    .find_map(protocol::path_of);
    let mut workspace = Workspace::new(root, asked.unwrap_or(dialect));
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => return Ok(true),
            Message::Request(request) => connection
                .sender
                .send(answer(&mut workspace, request).into())?,
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                workspace.notice(&notification.method, &notification.params)
            }
            Message::Response(_) => {}
        }
        // While edits queue up, checking any but the last would only add delay.
        if connection.receiver.is_empty() {
            for changed in workspace.changed_diagnostics() {
                let method = "textDocument/publishDiagnostics".to_owned();
                connection
                    .sender
                    .send(Notification::new(method, changed).into())?;
            }
        }
    }
    Ok(false)
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["+", "\"", "["] },
        "hoverProvider": true,
        "documentSymbolProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": {
            "legend": { "tokenTypes": colour::LEGEND, "tokenModifiers": [] },
            "full": true,
        },
    })
}

fn answer(workspace: &mut Workspace, Request { id, method, params }: Request) -> Response {
    let handler: fn(&workspace::View, &Value) -> Answer = match method.as_str() {
        "textDocument/definition" => navigation::definition,
        "textDocument/references" => navigation::references,
        "textDocument/prepareRename" => navigation::prepare_rename,
        "textDocument/rename" => navigation::rename,
        "textDocument/documentSymbol" => navigation::outline,
        "textDocument/completion" => assistance::completion,
        "textDocument/hover" => assistance::hover,
        "textDocument/codeAction" => assistance::fixes,
        "textDocument/semanticTokens/full" => colour::tokens,
        _ => {
            return Response::new_err(
                id,
                ErrorCode::MethodNotFound as i32,
                format!("there is no method `{method}`"),
            );
        }
    };
    let view = workspace.view(&params["textDocument"]["uri"]);
    match view.map_or(Ok(Value::Null), |view| handler(&view, &params)) {
        Ok(result) => Response::new_ok(id, result),
        Err(reason) => Response::new_err(id, ErrorCode::RequestFailed as i32, reason),
    }
}
