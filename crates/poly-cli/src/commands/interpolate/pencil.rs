//! A determinant or Pfaffian that the fast engine takes.

use std::ops::ControlFlow;

use poly_arith::{Fraction, Integers};
use poly_enum::engine::{self, Report};
use poly_enum::{Error, ScaledPencil};

use super::{Job, Printer};
use crate::arguments::TermOutput;
use crate::failure::Failure;
use crate::modulus::Modulus;
use crate::terms::{Coefficient, Product, TermSink, factored};

impl<Z: Integers> Job<'_, Z> {
    pub(super) fn by_engine(
        &self,
        scaled: &ScaledPencil<Z>,
        printer: &mut Printer,
    ) -> Result<Report, Failure> {
        self.stats.line("algorithm", "engine");
        let report = match self.output_of_diagram() {
            Some(TermOutput::Count) => self.count(scaled, printer)?,
            Some(_) => self.factor(scaled, printer)?,
            None => None,
        };
        report.map_or_else(|| Ok(self.list(scaled, printer)?), Ok)
    }

    /// A coefficient as it is printed, unless the modulus makes it zero or undefined.
    pub(super) fn text(&self, coefficient: &Fraction<Z::Elem>) -> Option<String> {
        match &self.modulus {
            None => Some(coefficient.to_string()),
            Some(modulus) => modulus.reduce(coefficient.clone()).filter(|residue| residue != "0"),
        }
    }

    /// The text of the term that each edge stands for, and last of the common factor.
    fn factor_texts(&self, scaled: &ScaledPencil<Z>, names: &[String]) -> Option<Vec<String>> {
        let edges = (0..scaled.pencil().edges() as u32).map(Some).chain([None]);
        let text = |(coefficient, powers): (_, &[(u32, i64)])| {
            Some(factored::factor_text(names, &self.text(coefficient)?, powers.iter().copied()))
        };
        edges.map(|edge| text(scaled.term(edge))).collect()
    }

    /// Counts on the diagram, unless the modulus may make a term vanish.
    fn count(&self, scaled: &ScaledPencil<Z>, printer: &mut Printer) -> Result<Option<Report>, Failure> {
        let bits = scaled.pencil().coefficient_bits();
        let is_safe = |modulus: &Modulus<Z>| {
            bits + 1 < modulus.bits() && self.factor_texts(scaled, printer.names).is_some()
        };
        if !self.modulus.as_ref().is_none_or(is_safe) {
            return Ok(None);
        }
        printer.monitor.warn_when_memory_is_full();
        let (terms, report) =
            engine::count(&self.integers, scaled.pencil(), printer.options, &mut self.rng())?;
        printer.print_count(terms).map(|()| Some(report))
    }

    /// Prints the diagram, unless it does not fit the memory or the modulus makes a part of it vanish.
    fn factor(&self, scaled: &ScaledPencil<Z>, printer: &mut Printer) -> Result<Option<Report>, Failure> {
        let exact = match engine::factor(&self.integers, scaled.pencil(), printer.options, &mut self.rng()) {
            Err(Error::MemoryLimit(_)) => return Ok(None),
            exact => exact?,
        };
        let names = printer.names;
        let Some((polynomial, texts)) =
            exact.try_map(|weight| self.text(weight)).zip(self.factor_texts(scaled, names))
        else {
            return Ok(None);
        };
        let write = || {
            factored::write(&polynomial, names, &texts[texts.len() - 1], |edge| texts[edge as usize].clone())
        };
        printer.print_factored(polynomial.terms(&self.integers), write)?;
        Ok(Some(crate::commands::bounded_by(printer.options.epsilon)))
    }

    fn list(&self, scaled: &ScaledPencil<Z>, printer: &mut Printer) -> Result<Report, Error> {
        let mut listing = engine::list(scaled.pencil(), printer.options, &mut self.rng())?;
        let (sink, monomials) = (&mut printer.sink, Monomials::new(scaled));
        let accept_long = |sink: &mut TermSink, edges: &[u32], in_pencil: &Z::Elem| match self
            .text(&scaled.coefficient(edges, in_pencil))
        {
            Some(text) => sink.accept(Coefficient::Text(&text), |product| monomials.multiply(product, edges)),
            None => ControlFlow::Continue(()),
        };
        let accept_word = |edges: &[u32], in_pencil: i64| {
            let word = scaled.word_coefficient(edges, in_pencil);
            match self.modulus.as_ref().map_or(word, |modulus| modulus.reduce_word(word?)) {
                Some(0) => ControlFlow::Continue(()),
                Some(word) => {
                    sink.accept(Coefficient::Word(word), |product| monomials.multiply(product, edges))
                }
                None => accept_long(sink, edges, &self.integers.integer(in_pencil)),
            }
        };
        if listing.visit_word_terms(accept_word)?.is_none() {
            sink.may_be_slow = true;
            let _ = listing
                .visit_terms(&self.integers, |edges, in_pencil| accept_long(sink, edges, in_pencil))?;
        }
        listing.certify()
    }
}

/// The monomial of each edge, laid out for the inner loop.
struct Monomials<'a> {
    of_edges: Vec<&'a [(u32, i64)]>,
    common: &'a [(u32, i64)],
}

impl<'a> Monomials<'a> {
    fn new<Z: Integers>(scaled: &'a ScaledPencil<Z>) -> Self {
        let of_edges = (0..scaled.pencil().edges() as u32).map(|edge| scaled.term(Some(edge)).1).collect();
        Self { of_edges, common: scaled.term(None).1 }
    }

    #[inline(always)]
    fn multiply(&self, product: &mut Product, edges: &[u32]) {
        self.common.iter().for_each(|&(variable, exponent)| product.multiply(variable, exponent));
        for &edge in edges {
            self.of_edges[edge as usize]
                .iter()
                .for_each(|&(variable, exponent)| product.multiply(variable, exponent));
        }
    }
}
