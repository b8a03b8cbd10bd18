//! The learners, on pairs that are in memory.

use super::{Engine, Error, Network, Result};
use crate::commands::{Learner, Rows, learn_function, learn_rules};
use crate::syntax::Code;

/// Ordered rules that were learned from pairs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LearnedRules {
    /// The rules as a script, with their counts and exceptions in comments.
    pub script: String,
    /// The statement of each rule, in order of application.
    pub rules: Vec<String>,
    /// The indices of the pairs that the rules get wrong.
    pub exceptions: Vec<usize>,
    /// The cascade that the script pushes. Its steps are the rules.
    pub network: Network,
}

fn rows<S: AsRef<str>>(pairs: &[(S, S)]) -> Result<Rows<'_>> {
    let cells: Vec<[&str; 2]> = pairs
        .iter()
        .map(|(input, output)| [input.as_ref(), output.as_ref()])
        .collect();
    if cells.is_empty() {
        return Err(Error::saying(
            Code::Argument,
            "there are no pairs to learn from",
        ));
    }
    if cells
        .iter()
        .flatten()
        .map(|cell| cell.len() + 1)
        .sum::<usize>()
        >= u32::MAX as usize
    {
        return Err(Error::saying(
            Code::Limit,
            "the pairs are larger than the limit of 4 GB",
        ));
    }
    Ok(Rows {
        cells,
        source: None,
    })
}

fn window(k: usize) -> Result<usize> {
    (k > 0)
        .then_some(k)
        .ok_or_else(|| Error::saying(Code::Argument, "k must be at least 1"))
}

/// The pairs are inputs and outputs, spelled as in the cells of a sample file: letter by letter, or
/// with spaces between symbols.
impl Engine {
    /// `learn isl`: the k-input strictly local function that ISLFLA finds.
    pub fn learn_isl<S: AsRef<str>>(&mut self, pairs: &[(S, S)], k: usize) -> Result<Network> {
        self.learn(Learner::Isl(window(k)?), &rows(pairs)?)
    }

    /// `learn osl`: the k-output strictly local function that OSLFIA finds.
    pub fn learn_osl<S: AsRef<str>>(&mut self, pairs: &[(S, S)], k: usize) -> Result<Network> {
        self.learn(Learner::Osl(window(k)?), &rows(pairs)?)
    }

    /// `learn ostia`: the subsequential function that OSTIA finds.
    pub fn learn_ostia<S: AsRef<str>>(&mut self, pairs: &[(S, S)]) -> Result<Network> {
        self.learn(Learner::Ostia, &rows(pairs)?)
    }

    /// `learn rules`: ordered rewrite rules, with the engine's features if it has declared any.
    ///
    /// ```
    /// let words = ["bad", "dad", "mud", "lid", "sod", "red", "bada", "duda", "idol", "edit"];
    /// let devoice = |word: &str| word.strip_suffix('d').map_or(word.to_owned(), |stem| format!("{stem}t"));
    /// let pairs = words.map(|word| (word.to_owned(), devoice(word)));
    /// let learned = sandhi::Engine::new().learn_rules(&pairs)?;
    /// assert_eq!(learned.network.down("dud")?.results, ["dut"]);
    /// # Ok::<(), sandhi::Error>(())
    /// ```
    pub fn learn_rules<S: AsRef<str>>(&mut self, pairs: &[(S, S)]) -> Result<LearnedRules> {
        let rows = rows(pairs)?;
        let (learned, report) =
            (self.recorded).attempt(&self.context, |session| learn_rules(session, &rows))?;
        Ok(LearnedRules {
            script: learned.script,
            rules: learned
                .grammar
                .rules
                .into_iter()
                .map(|rule| rule.statement)
                .collect(),
            exceptions: learned
                .grammar
                .exceptions
                .iter()
                .map(|one| one.pair)
                .collect(),
            network: self.export(&learned.cascade).warning_of(report.warnings),
        })
    }

    fn learn(&mut self, learner: Learner, rows: &Rows) -> Result<Network> {
        let (network, report) = self.recorded.attempt(&self.context, |session| {
            Ok(learn_function(session, learner, rows)?.to_network())
        })?;
        Ok(Network::built(&self.context, network).warning_of(report.warnings))
    }
}
