//! Calls of functions, the user's and the built-in ones.

use std::sync::Arc;

use indexmap::IndexSet;

use super::{Evaluator, Frame};
use crate::check::{nesting, slips};
use crate::eval::{Call, Function, Result, Value};
use crate::syntax::script::Expr;
use crate::syntax::statement::Sort;
use crate::syntax::{Diagnostic, Span, Word};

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
            return Err(slips::endless_recursion(name, span));
        }
        nesting::admit_call(self.frames.len(), span)?;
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
        let scope = self.scope();
        let defined = scope
            .function_names()
            .collect::<IndexSet<_>>()
            .into_iter()
            .flat_map(|name| {
                let counts = scope
                    .overloads(name)
                    .map(|(function, _)| function.parameters.len());
                counts.map(move |count| (name, count..=count))
            });
        let built_in = self
            .built_ins()
            .map(|function| (function.name, function.arity.clone()));
        let functions: Vec<_> = defined.chain(built_in).collect();
        let call = slips::FailedCall {
            name,
            arguments,
            span,
            is_network: self.is_bound(&name.text, name.span),
        };
        call.explain(&functions, &self.session.language.vocabulary)
    }
}
