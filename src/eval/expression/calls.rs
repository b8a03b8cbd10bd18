//! Calls of functions, the user's and the built-in ones.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Evaluator, Frame};
use crate::eval::{Call, Function, Result, Value};
use crate::stdlib::MODULES;
use crate::syntax::script::{Expr, ExprKind};
use crate::syntax::statement::Sort;
use crate::syntax::{Code, Diagnostic, Span, Word, closest, counted};

/// How many calls may be under way at once.
const MAX_CALL_DEPTH: usize = 1000;

impl Evaluator<'_> {
    pub(super) fn call(&mut self, name: &Word, arguments: &[Expr], span: Span) -> Result<Value> {
        let closure = self
            .scope()
            .overloads(&name.text)
            .find(|(function, _)| function.parameters.len() == arguments.len());
        if let Some((function, module)) = closure {
            // The library's functions take languages, unless a parameter says otherwise.
            let enters_library = module.is_some() && self.module().is_none();
            let default_sort = enters_library.then_some(Sort::Language);
            let (function, module) = (Arc::clone(function), module.or(self.module()).cloned());
            let call = self.prepare(&function.name.text, arguments, span)?;
            for (index, (_, sort)) in function.parameters.iter().enumerate() {
                if sort.or(default_sort) == Some(Sort::Language) {
                    call.language(index)?;
                }
            }
            let arguments = call.arguments.into_iter().map(|(value, _)| value).collect();
            return self.enter(
                Frame {
                    function,
                    arguments,
                    module,
                },
                span,
            );
        }
        let built_in = self.built_ins().find(|function| {
            function.name == name.text && function.arity.contains(&arguments.len())
        });
        let Some(function) = built_in else {
            return Err(self.no_such_function(name, arguments, span));
        };
        (function.run)(&mut self.prepare(function.name, arguments, span)?)
            .map_err(|error| error.or_at(span))
    }

    fn built_ins(&self) -> impl Iterator<Item = &'static Function> + use<> {
        self.session.language.functions.iter().copied()
    }

    fn prepare<'c>(
        &'c mut self,
        name: &'c str,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Call<'c>> {
        let arguments = arguments
            .iter()
            .map(|argument| Ok((self.value(argument)?, argument.span)))
            .collect::<Result<_>>()?;
        Ok(Call {
            session: self.session,
            span,
            name,
            arguments,
        })
    }

    fn enter(&mut self, frame: Frame, span: Span) -> Result<Value> {
        let function = Arc::clone(&frame.function);
        let name = &function.name.text;
        // The language has no conditional, so the first repeated call proves an endless recursion.
        if self
            .frames
            .iter()
            .any(|outer| Arc::ptr_eq(&outer.function, &function))
        {
            let error = Diagnostic::error(
                Code::Nesting,
                format!("`{name}` calls itself, and the recursion would never end"),
            );
            return Err(error
                .at(span)
                .note("a function cannot be recursive; `*` and `^` repeat"));
        }
        if self.frames.len() >= MAX_CALL_DEPTH {
            return Err(Diagnostic::error(
                Code::Nesting,
                format!("calls nest deeper than the limit of {MAX_CALL_DEPTH}"),
            )
            .at(span));
        }
        self.frames.push(frame);
        self.session
            .calls
            .push((format!("in `{name}`, called"), span));
        let value = self.value(&function.body)?;
        self.session.calls.pop();
        self.frames.pop();
        Ok(value)
    }

    fn no_such_function(&self, name: &Word, arguments: &[Expr], span: Span) -> Diagnostic {
        let text = &name.text;
        let defined = self
            .scope()
            .overloads(text)
            .map(|(function, _)| function.parameters.len())
            .map(|count| count..=count);
        let built_in = self
            .built_ins()
            .filter(|function| function.name == text)
            .map(|function| function.arity.clone());
        let arities: Vec<String> = defined.chain(built_in).map(describe_arity).collect();
        if !arities.is_empty() {
            let error = Diagnostic::error(
                Code::Argument,
                format!(
                    "`{text}` takes {}, not {}",
                    arities.join(" or "),
                    arguments.len()
                ),
            )
            .at(span);
            let has_rule_list = arguments
                .iter()
                .any(|argument| matches!(argument.kind, ExprKind::Replace(_)));
            return if has_rule_list {
                error.note("a comma between two rules makes them one argument; put each in `[ ]`")
            } else {
                error
            };
        }
        let error = Diagnostic::error(Code::Undefined, format!("there is no function `{text}`"))
            .at(name.span);
        let candidates = self
            .scope()
            .function_names()
            .chain(self.built_ins().map(|function| function.name));
        if let Some(module) = MODULES
            .iter()
            .find(|module| module.defines(text, &self.session.language.vocabulary))
        {
            error.note(format!("`use {}` defines it", module.name))
        } else if let Some(meant) =
            closest(text, candidates).filter(|_| !self.is_bound(text, name.span))
        {
            error.note(format!("did you mean `{meant}`?"))
        } else {
            error.note(format!(
                "for `{text}` followed by something optional, put a space before the `(`"
            ))
        }
    }
}

fn describe_arity(arity: RangeInclusive<usize>) -> String {
    match arity.into_inner() {
        (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
        (least, most) if least == most => counted(least, "argument"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}
