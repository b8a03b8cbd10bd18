//! The smallest way in: one network that looks words up.

use std::path::Path;

use super::{Answers, Engine, Format, Network, Report, Result};

/// A compiled network that looks words up. It is immutable, so threads can share it.
///
/// ```
/// let grammar = sandhi::Transducer::compile("regex {cat} [%+Pl:s | %+Sg:0] ;")?;
/// let grammar = &grammar;
/// std::thread::scope(|scope| {
///     for (word, analysis) in [("cat", "cat+Sg"), ("cats", "cat+Pl")] {
///         scope.spawn(move || assert_eq!(grammar.up(word).unwrap().results, [analysis]));
///     }
/// });
/// # Ok::<(), sandhi::Error>(())
/// ```
#[derive(Debug)]
pub struct Transducer {
    network: Network,
    warnings: Vec<String>,
}

impl Transducer {
    /// Runs a script and takes the network that it leaves on top of the stack. What the script
    /// prints is dropped. It can write files and run programs, so it must be trusted.
    ///
    /// # Errors
    ///
    /// If the script has an error, fails an assertion, or leaves the stack empty.
    ///
    /// ```
    /// use sandhi::Transducer;
    ///
    /// let rule = Transducer::compile("regex n -> m || _ p ;")?;
    /// assert_eq!(rule.down("inpolite")?.results, ["impolite"]);
    ///
    /// let error = Transducer::compile("regex [a | b ;").unwrap_err();
    /// assert!(error.to_string().contains("<script>:1:"));
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn compile(script: &str) -> Result<Transducer> {
        Transducer::left_by(|engine| engine.run(script))
    }

    /// As [`Transducer::compile`], for a script in a file. The files that it names are also
    /// looked for beside it.
    ///
    /// ```
    /// let english = sandhi::Transducer::compile_file("examples/english.fom")?;
    /// assert_eq!(english.up("hopped")?.results, ["hop+Verb+Past"]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn compile_file(path: impl AsRef<Path>) -> Result<Transducer> {
        Transducer::left_by(|engine| engine.run_file(path))
    }

    /// Reads a file written by `save stack`, in sandhi, foma or HFST.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or does not hold exactly one network.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let file = folder.path().join("plural.bin");
    /// sandhi::Transducer::compile(&format!("regex ?+ 0:s ;\nsave stack {}", file.display()))?;
    /// let plural = sandhi::Transducer::load(&file)?;
    /// assert_eq!(plural.down("cat")?.results, ["cats"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Transducer> {
        Ok(Transducer {
            network: Engine::new().load_as(path, Format::Foma)?,
            warnings: Vec::new(),
        })
    }

    /// Analyzes a word: from the lower side to the upper.
    ///
    /// # Errors
    ///
    /// Only if the search outgrows the machine's memory. An unknown word has no results.
    pub fn up(&self, word: &str) -> Result<Answers> {
        self.network.up(word)
    }

    /// Generates from a word: from the upper side to the lower. It fails as [`Transducer::up`] does.
    pub fn down(&self, word: &str) -> Result<Answers> {
        self.network.down(word)
    }

    /// The warnings of the script, as the program would print them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The network, for everything but lookup.
    pub fn network(&self) -> &Network {
        &self.network
    }

    fn left_by(run: impl FnOnce(&mut Engine) -> Result<Report>) -> Result<Transducer> {
        let mut engine = Engine::new();
        let report = run(&mut engine)?;
        let warnings = report
            .warnings
            .into_iter()
            .filter(|warning| !warning.is_notice());
        // Taking the states alone frees the members of a cascade.
        let network = engine.top()?.with_states(Ok)?;
        Ok(Transducer {
            network: Network::built(&engine.context, network),
            warnings: warnings.map(|warning| warning.rendered).collect(),
        })
    }
}
