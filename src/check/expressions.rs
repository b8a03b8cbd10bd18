//! Resolves the names in expressions.

use std::sync::Arc;

use super::slips::{self, FailedCall, MAX_BARE_WORDS};
use super::{Checker, Meaning, Notation, nesting};
use crate::automaton::limits;
use crate::syntax::script::{self, Binary, Context, Expr, ExprKind, FileKind};
use crate::syntax::{Severity, SourceId, Span, Word};

impl Checker<'_> {
    /// Checks each expression of a file.
    pub(super) fn expression_file(&mut self, source: SourceId) {
        self.report.notations.insert(source, Notation::Expressions);
        let text = self.report.sources.text(source);
        let mut position = 0;
        while position == 0 || script::has_token(&text[position..]) {
            let end = self.fragment(Span::new(source, position..text.len()));
            if end == position {
                break;
            }
            position = end;
        }
    }

    /// Parses and checks the expression that starts `span`, and says where it ends.
    pub(super) fn fragment(&mut self, span: Span) -> usize {
        let parsed = script::parse_expression(
            &self.report.sources.text(span.source),
            span,
            self.run.dialect,
        );
        self.add_all(parsed.warnings);
        match parsed.tree {
            Ok(expr) => self.expression(&expr),
            Err(error) => self.add(error),
        }
        parsed.end
    }

    pub(super) fn expression(&mut self, expr: &Expr) {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            let mut children = expr.children();
            match &expr.kind {
                ExprKind::Name(name) => self.name(name, expr.span),
                ExprKind::Symbol(name) => {
                    self.mention_segment(name, expr.span);
                    self.quoted_symbol(name, expr.span);
                }
                ExprKind::Call(name, arguments) => self.call(name, arguments, expr.span),
                ExprKind::Matrix(matrix) => self.matrix(matrix),
                ExprKind::File(kind, file) => self.expect_file(file, *kind == FileKind::Binary),
                ExprKind::ExpressionFile(file) => self.within(file, Checker::expression_file),
                ExprKind::Chain(_, rest)
                    if rest.iter().all(|(operator, _)| *operator == Binary::Union) =>
                {
                    self.add_all(slips::zero_among_digits(
                        children.iter().copied(),
                        &self.report.sources,
                    ));
                }
                ExprKind::Replace(groups) => groups
                    .iter()
                    .for_each(|group| self.contexts(&group.contexts)),
                ExprKind::Restrict(_, contexts) => self.contexts(contexts),
                // foma does not look up the names in the second and third places.
                ExprKind::Substitute(parts) => {
                    for literal in &parts[1..] {
                        if let ExprKind::Name(name) = &literal.kind {
                            children.retain(|child| child.span != literal.span);
                            if !self.parameter(name, literal.span) {
                                self.run.symbols.intern(name);
                            }
                        }
                    }
                }
                _ => {}
            }
            pending.extend(children.into_iter().rev());
        }
    }

    fn contexts(&mut self, contexts: &[Context]) {
        let unplaced = contexts.iter().filter(|context| !context.placed);
        self.add_all(
            unplaced.filter_map(|context| {
                Some(slips::context_without_place(context.left.as_ref()?.span))
            }),
        );
    }

    /// Records a use of a parameter, if the word is one. An escape hides a parameter.
    fn parameter(&mut self, name: &str, span: Span) -> bool {
        let function = self
            .run
            .calls
            .last()
            .filter(|_| name.len() == span.range().len());
        let mut parameters = function
            .into_iter()
            .flat_map(|function| &function.parameters);
        let Some((parameter, _)) = parameters.find(|(parameter, _)| parameter.text == name) else {
            return false;
        };
        let item =
            self.report
                .index
                .define(Meaning::Parameter, name, parameter.span, parameter.span);
        self.report.index.add_use(span, item);
        true
    }

    fn name(&mut self, name: &str, span: Span) {
        if self.parameter(name, span) {
            return;
        }
        if let Some(item) = self.run.network(name) {
            return self.report.index.add_use(span, item);
        }
        self.report.index.add_bare_symbol(name);
        self.mention_segment(name, span);
        if name.len() != span.range().len() {
            return self.quoted_symbol(name, span);
        }
        let run = &mut self.run;
        if name.chars().nth(1).is_none() || run.symbols.get(name).is_some() {
            return;
        }
        run.symbols.intern(name);
        run.bare_words.insert(name.to_owned(), span);
        if run.bare_words.len() > MAX_BARE_WORDS || !run.knows_names {
            return;
        }
        let is_symbol = |symbol: &str| run.symbols.get(symbol).is_some();
        let warning = slips::bare_word(
            name,
            span,
            &self.report.sources,
            is_symbol,
            run.networks.keys().map(String::as_str),
        );
        // A run stays silent about a symbol that some network has, and those in files are unknown here.
        let severity = if run.knows_symbols {
            Severity::Warning
        } else {
            Severity::Notice
        };
        self.add_all(warning.map(|warning| {
            let code = warning.code();
            warning.demoted(severity, code)
        }));
    }

    fn quoted_symbol(&mut self, name: &str, span: Span) {
        if self.run.symbols.get(name).is_none() && name.chars().nth(1).is_some() {
            self.run.symbols.intern(name);
            self.report.index.define(Meaning::Tag, name, span, span);
        }
    }

    fn call(&mut self, name: &Word, arguments: &[Expr], span: Span) {
        let knowledge = self.project.knowledge;
        if let Some((position, _, function)) = self
            .run
            .functions
            .get_full(&(name.text.clone(), arguments.len()))
        {
            self.report.index.add_use(name.span, function.item);
            if self
                .run
                .calls
                .iter()
                .any(|open| Arc::ptr_eq(open, &function.definition))
            {
                return self.add(slips::endless_recursion(&name.text, span));
            }
            return match nesting::admit_call(self.run.calls.len(), span) {
                Ok(()) => self.read_function(position),
                Err(error) => self.add(error),
            };
        }
        let is_built_in = knowledge
            .functions
            .iter()
            .any(|(other, arity)| *other == name.text && arity.contains(&arguments.len()));
        if is_built_in || !self.run.knows_names {
            return;
        }
        let defined = self
            .run
            .functions
            .keys()
            .map(|(name, count)| (name.as_str(), *count..=*count));
        let functions: Vec<_> = defined.chain(knowledge.functions.iter().cloned()).collect();
        let call = FailedCall {
            name,
            arguments,
            span,
            is_network: self.run.network(&name.text).is_some(),
        };
        self.add(call.explain(&functions, knowledge.vocabulary));
    }

    /// Reads the body of a function, whose names mean what they do at the time of the call.
    pub(super) fn read_function(&mut self, position: usize) {
        limits::checkpoint();
        let run = &mut self.run;
        let function = &mut run.functions[position];
        if function.is_imported || function.read_in.replace(run.generation) == Some(run.generation)
        {
            return;
        }
        let definition = Arc::clone(&function.definition);
        for (parameter, _) in &definition.parameters {
            self.report.index.define(
                Meaning::Parameter,
                &parameter.text,
                parameter.span,
                parameter.span,
            );
        }
        run.calls.push(Arc::clone(&definition));
        nesting::with_stack(|| self.expression(&definition.body));
        self.run.calls.pop();
    }
}
