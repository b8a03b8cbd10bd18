//! Standard input as foma treats it even on a pipe: with a greeting, prompts and an echo of each
//! line. Wrappers find their answers by these, and expect the program to outlive an error.

use std::io::{self, Read};

use super::links::FOMA_VERSION;
use crate::eval::{Awaiting, Flow, Session};
use crate::formats::text::Blocks;

/// What is written beside the commands' own output.
#[derive(Clone, Copy)]
pub struct Transcript {
    pub prompts: bool,
    pub echoes: bool,
}

impl Transcript {
    /// Runs the lines of a stream that messages call `name`.
    pub fn run(
        self,
        session: &mut Session,
        name: &str,
        mut blocks: Blocks<impl Read>,
    ) -> io::Result<()> {
        if self.prompts {
            // As many lines as foma's greeting, for wrappers that count them.
            write!(
                session.out(),
                "Foma, version {FOMA_VERSION}\n\
                 This is sandhi, standing in for foma.\n\
                 It is free software under the MIT licence,\n\
                 and comes with no warranty.\n\n\
                 Type `help` for the commands,\n\
                 or `help TOPIC` for one of them.\n\n"
            )?;
        }
        self.prompt(session)?;
        loop {
            session.out().flush()?;
            let Some(block) = blocks.next_block()? else {
                break;
            };
            if let Some(notice) = block.notice {
                session.notice(format!("{name}: {notice}"));
            }
            for line in block.text.lines() {
                if self.echoes {
                    writeln!(session.out(), "{line}")?;
                }
                let is_no_word =
                    line.is_empty() && matches!(session.awaiting(), Awaiting::Words(_));
                if !is_no_word && session.feed_typed(name, line) == Flow::Quit {
                    return Ok(());
                }
                self.prompt(session)?;
            }
        }
        let was_applying = matches!(session.awaiting(), Awaiting::Words(_));
        session.end_input(name);
        if was_applying {
            writeln!(session.out())?;
            self.prompt(session)?;
        }
        writeln!(session.out())
    }

    fn prompt(self, session: &mut Session) -> io::Result<()> {
        let prompt = match session.awaiting() {
            _ if !self.prompts => return Ok(()),
            Awaiting::Words(command) => {
                format!("{}> ", session.language.vocabulary[command].name())
            }
            Awaiting::Statement | Awaiting::Continuation => {
                format!("foma[{}]: ", session.stack.entries.len())
            }
        };
        session.out().write_all(prompt.as_bytes())
    }
}
