//! Resolves the names of a twolc grammar, and expands each `where` rule into its cases.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::{Binding, bindings};
use crate::automaton::{Symbol, Symbols, limits};
use crate::rules::two_level::Pair;
use crate::syntax::lexc::{ReadError, Text, unescape};
use crate::syntax::twolc::{self, Arrow, Binary, Context, Grammar, Rule, Term};

type Result<T> = std::result::Result<T, ReadError>;

/// The edge of the word, in rules that read it as a feasible pair.
pub(super) const EDGE_PAIR: Pair = (Symbol::BOUNDARY, Symbol::EPSILON);

/// One side of a [`Pattern`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Any,
    Symbol(Symbol),
    Set(Vec<Symbol>),
    /// The lexical side of a pattern such as `:0`, which leaves out the diacritics.
    AnyBut(Vec<Symbol>),
}

impl Side {
    fn covers(&self, symbol: Symbol) -> bool {
        match self {
            Side::Any => true,
            Side::Symbol(only) => *only == symbol,
            Side::Set(members) => members.contains(&symbol),
            Side::AnyBut(others) => !others.contains(&symbol),
        }
    }
}

/// A set of feasible pairs, as a rule writes one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub(super) sides: [Side; 2],
    /// Whether it also matches the edge of the word.
    pub(super) at_edge: bool,
}

impl Pattern {
    pub(super) fn covers(&self, (upper, lower): Pair) -> bool {
        if (upper, lower) == EDGE_PAIR {
            return self.at_edge;
        }
        self.sides[0].covers(upper) && self.sides[1].covers(lower)
    }
}

/// An operand, by its position in [`Cases::patterns`] or [`Cases::definitions`].
#[derive(Clone, Copy)]
pub(super) enum Leaf {
    Pattern(usize),
    Definition(usize),
}

pub(super) type Expression = twolc::Expression<Leaf>;

/// A rule without variables.
pub(super) struct Case<'a> {
    pub(super) rule: &'a Rule<'a>,
    /// The values of the variables, for messages.
    pub(super) binding: Binding<'a>,
    pub(super) centre: Expression,
    pub(super) contexts: Vec<Context<Leaf>>,
    pub(super) exceptions: Vec<Context<Leaf>>,
}

impl Case<'_> {
    pub(super) fn restricts(&self) -> bool {
        matches!(self.rule.arrow, Arrow::Restrict | Arrow::Both)
    }

    pub(super) fn coerces(&self) -> bool {
        matches!(self.rule.arrow, Arrow::Coerce | Arrow::Both)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term<Leaf>> {
        self.centre.iter().chain(
            self.contexts
                .iter()
                .chain(&self.exceptions)
                .flatten()
                .flatten(),
        )
    }
}

/// A grammar in which every name has been looked up.
#[derive(Default)]
pub(super) struct Cases<'a> {
    /// The feasible pairs: those declared, and those that any expression spells out.
    pub(super) pairs: IndexSet<Pair>,
    pub(super) diacritics: Vec<Symbol>,
    /// Each pattern with the pair that first wrote it.
    pub(super) patterns: IndexMap<Pattern, &'a twolc::Pair<'a>>,
    /// Each may use only those before it.
    pub(super) definitions: Vec<Expression>,
    pub(super) cases: Vec<Case<'a>>,
    /// The symbols that only rules and definitions have, each with its first use.
    pub(super) undeclared: IndexMap<Symbol, Text<'a>>,
    /// The names of the sets and the definitions.
    pub(super) names: Vec<String>,
}

struct Resolver<'a> {
    symbols: &'a Symbols,
    sets: FxHashMap<String, Vec<Text<'a>>>,
    definitions: FxHashMap<String, usize>,
    /// The symbols of the Alphabet.
    declared: FxHashSet<Symbol>,
    resolved: Cases<'a>,
}

pub(super) fn resolve<'a>(grammar: &'a Grammar<'a>, symbols: &'a Symbols) -> Result<Cases<'a>> {
    let mut resolver = Resolver {
        symbols,
        sets: FxHashMap::default(),
        definitions: FxHashMap::default(),
        declared: FxHashSet::default(),
        resolved: Cases::default(),
    };
    resolver.resolved.diacritics = grammar
        .diacritics
        .iter()
        .map(|name| resolver.symbol(name))
        .filter(|symbol| symbol.is_concrete())
        .collect();
    for pair in &grammar.alphabet {
        let (Some(upper), Some(lower)) = (&pair.upper, &pair.lower) else {
            return Err(ReadError::new(
                "the Alphabet lists symbols and pairs such as `a:b`; write `%?` and `%:` for the characters",
                pair.range.clone(),
            ));
        };
        resolver.admit(resolver.symbol(upper), resolver.symbol(lower));
    }
    for diacritic in resolver.resolved.diacritics.clone() {
        resolver.admit(diacritic, Symbol::EPSILON);
    }
    let pairs = resolver.resolved.pairs.iter();
    resolver.declared = pairs.flat_map(|&(upper, lower)| [upper, lower]).collect();
    let names = grammar
        .sets
        .iter()
        .map(|(name, _)| name)
        .chain(grammar.definitions.iter().map(|(name, _)| name));
    resolver.resolved.names = names.map(|name| unescape(name.text)).collect();
    for (name, members) in &grammar.sets {
        resolver
            .sets
            .insert(unescape(name.text), resolver.members(members));
    }
    for (name, expression) in &grammar.definitions {
        let expression = resolver.expression(expression, &Binding::new())?;
        resolver
            .definitions
            .insert(unescape(name.text), resolver.resolved.definitions.len());
        resolver.resolved.definitions.push(expression);
    }
    for rule in &grammar.rules {
        for binding in bindings(&rule.blocks, |values| resolver.members(values))? {
            let case = resolver.case(rule, binding)?;
            resolver.resolved.cases.push(case);
        }
    }
    resolver
        .resolved
        .pairs
        .insert((Symbol::IDENTITY, Symbol::IDENTITY));
    Ok(resolver.resolved)
}

impl<'a> Resolver<'a> {
    fn symbol(&self, name: &Text) -> Symbol {
        if name.text == "0" {
            Symbol::EPSILON
        } else {
            self.symbols.intern(&unescape(name.text))
        }
    }

    /// `names`, with each set among them replaced by its members.
    fn members(&self, names: &[Text<'a>]) -> Vec<Text<'a>> {
        let mut members = Vec::new();
        for name in names {
            members.extend_from_slice(
                self.sets
                    .get(&unescape(name.text))
                    .map_or(std::slice::from_ref(name), Vec::as_slice),
            );
            limits::reserve(size_of_val(members.as_slice()));
        }
        members
    }

    /// Makes a pair feasible, and gives its lower side: a diacritic alone is realized as zero.
    fn admit(&mut self, upper: Symbol, lower: Symbol) -> Symbol {
        let lower = if upper == lower && self.resolved.diacritics.contains(&upper) {
            Symbol::EPSILON
        } else {
            lower
        };
        let is_ordinary = |symbol: Symbol| !symbol.is_open() && symbol != Symbol::BOUNDARY;
        if is_ordinary(upper) && is_ordinary(lower) && (upper.is_concrete() || lower.is_concrete())
        {
            self.resolved.pairs.insert((upper, lower));
        }
        lower
    }

    fn case(&mut self, rule: &'a Rule<'a>, binding: Binding<'a>) -> Result<Case<'a>> {
        limits::checkpoint();
        let centre = self.expression(&rule.centre, &binding)?;
        let lists_pairs = |term: &Term<Leaf>| {
            matches!(
                term,
                Term::Leaf(Leaf::Pattern(_)) | Term::Nothing | Term::Binary(Binary::Union)
            )
        };
        if !rule.has_string_centre && !centre.iter().all(lists_pairs) {
            let message = "the centre of a rule is a pair, or pairs joined by `|`; write any other expression between `<[` and `]>`";
            return Err(ReadError::new(message, rule.centre_range.clone()));
        }
        let mut resolve_all =
            |contexts: &'a [Context<twolc::Pair<'a>>]| -> Result<Vec<Context<Leaf>>> {
                contexts
                    .iter()
                    .map(|[left, right]| {
                        Ok([
                            self.expression(left, &binding)?,
                            self.expression(right, &binding)?,
                        ])
                    })
                    .collect()
            };
        let (contexts, exceptions) = (resolve_all(&rule.contexts)?, resolve_all(&rule.exceptions)?);
        Ok(Case {
            rule,
            binding,
            centre,
            contexts,
            exceptions,
        })
    }

    fn expression(
        &mut self,
        terms: &'a [Term<twolc::Pair<'a>>],
        binding: &Binding<'a>,
    ) -> Result<Expression> {
        let resolve = |term: &'a Term<twolc::Pair<'a>>| match term {
            Term::Leaf(pair) => self.leaf(pair, binding),
            Term::Nothing => Ok(Term::Nothing),
            Term::Unary(operator) => Ok(Term::Unary(*operator)),
            Term::Binary(operator) => Ok(Term::Binary(*operator)),
        };
        terms.iter().map(resolve).collect()
    }

    fn leaf(&mut self, pair: &'a twolc::Pair<'a>, binding: &Binding<'a>) -> Result<Term<Leaf>> {
        let value = |name: Text<'a>| {
            binding
                .iter()
                .find(|(variable, _)| variable.text == name.text)
                .map_or(name, |&(_, value)| value)
        };
        let names = [pair.upper.map(value), pair.lower.map(value)];
        if let Some(definition) = names
            .iter()
            .flatten()
            .find_map(|name| self.definition(name))
        {
            if !pair.is_bare {
                return Err(ReadError::new(
                    "a definition cannot be one side of a pair; only a symbol or a set can",
                    pair.range.clone(),
                ));
            }
            return Ok(Term::Leaf(Leaf::Definition(definition)));
        }
        let mut sides = names.map(|name| name.map_or(Side::Any, |name| self.side(&name)));
        for (side, name) in sides.iter().zip(names) {
            if let (&Side::Symbol(symbol), Some(name)) = (side, name)
                && !self.declared.contains(&symbol)
            {
                self.resolved.undeclared.entry(symbol).or_insert(name);
            }
        }
        if let [Side::Symbol(upper), Side::Symbol(lower)] = &mut sides {
            if (*upper, *lower) == (Symbol::EPSILON, Symbol::EPSILON) {
                return Ok(Term::Nothing);
            }
            *lower = self.admit(*upper, *lower);
        }
        if sides[0] == Side::Any && sides[1] != Side::Any {
            sides[0] = Side::AnyBut(self.resolved.diacritics.clone());
        }
        // As in hfst-twolc, a `#` without `%` is the edge of the word as well as a symbol.
        let at_edge = match names.map(|name| name.map(|name| name.text)) {
            [Some("#"), None | Some("#" | "0")] | [Some(".#."), _] => true,
            _ => sides.iter().all(|side| side.covers(Symbol::BOUNDARY)),
        };
        let entry = self.resolved.patterns.entry(Pattern { sides, at_edge });
        let number = entry.index();
        entry.or_insert(pair);
        Ok(Term::Leaf(Leaf::Pattern(number)))
    }

    fn definition(&self, name: &Text) -> Option<usize> {
        let name = unescape(name.text);
        self.definitions
            .get(&name)
            .copied()
            .filter(|_| !self.sets.contains_key(&name))
    }

    fn side(&self, name: &Text) -> Side {
        match self.sets.get(&unescape(name.text)) {
            Some(members) => Side::Set(members.iter().map(|member| self.symbol(member)).collect()),
            None => Side::Symbol(self.symbol(name)),
        }
    }
}
