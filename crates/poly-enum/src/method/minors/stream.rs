//! The last sum of products. Its slices are multiplied out, checked, given out and forgotten.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use poly_arith::Field;

use super::comparison::Point;
use super::polynomial::{self, Format, Polynomial, Product, Sum, borrowed};
use super::slices::Slices;
use super::table::Table;
use crate::answer::BlockVisitor;
use crate::packed::PackedTerms;
use crate::packed::circle::{self, Slice};
use crate::{Error, InterpolationOptions, Renderer, threads};

pub(super) struct Stream {
    pub(super) format: Format,
    pub(super) sum: Sum,
    /// The part of the circle whose terms are wanted.
    pub(super) range: Slice,
}

/// What the threads take turns at.
struct Outlet<'v> {
    visit: &'v mut (dyn FnMut(PackedTerms) -> ControlFlow<()> + Send),
    flow: ControlFlow<()>,
    terms: u64,
    share_done: f64,
}

/// What one thread has done.
struct Done<E> {
    parts: Vec<Slice>,
    /// The value of its terms at each point.
    sums: Vec<E>,
}

/// One pass over the range.
struct Pass<'a, 'v, F: Field> {
    stream: &'a Stream,
    products: &'a [Product<&'a Polynomial>],
    points: &'a [Point<F>],
    options: &'a InterpolationOptions,
    renderer: Option<Renderer>,
    pieces: usize,
    next_piece: AtomicUsize,
    outlet: Mutex<Outlet<'v>>,
}

impl Stream {
    /// Gives out the terms until the visitor breaks, and then checks all that were made.
    pub(super) fn run<F: Field>(
        &self,
        points: &[Point<F>],
        options: &InterpolationOptions,
        visitor: BlockVisitor,
    ) -> Result<ControlFlow<()>, Error> {
        const PRODUCTS_PER_THREAD: f64 = 1e5;
        const PIECES_PER_THREAD: usize = 16;
        options.progress.begin("multiplying out");
        let products = &borrowed(&self.sum);
        let useful_threads = (polynomial::size(products) * self.range.share() / PRODUCTS_PER_THREAD) as usize;
        let threads = threads::allowed(options).min(useful_threads).max(1);
        let pieces = if threads == 1 { 1 } else { PIECES_PER_THREAD * threads };
        let BlockVisitor { visit, renderer } = visitor;
        let outlet = Mutex::new(Outlet { visit, flow: ControlFlow::Continue(()), terms: 0, share_done: 0.0 });
        let pass = Pass {
            stream: self,
            products,
            points,
            options,
            renderer,
            pieces,
            next_piece: AtomicUsize::new(0),
            outlet,
        };
        let done =
            threads::side_by_side(threads, || pass.work()).into_iter().collect::<Result<Vec<_>, _>>()?;

        let Outlet { flow, terms, .. } = pass.outlet.into_inner().unwrap_or_else(PoisonError::into_inner);
        let parts = match flow {
            ControlFlow::Continue(()) => vec![self.range],
            ControlFlow::Break(()) => done.iter().flat_map(|own| &own.parts).copied().collect(),
        };
        for (index, point) in points.iter().enumerate() {
            let sum =
                done.iter().fold(point.field.zero(), |sum, own| point.field.add(&sum, &own.sums[index]));
            if !point.confirms(&sum, products, &parts) {
                return Err(Error::CheckFailed { terms });
            }
        }
        Ok(flow)
    }
}

impl<F: Field> Pass<'_, '_, F> {
    /// Takes one piece of the range after another.
    fn work(&self) -> Result<Done<F::Elem>, Error> {
        let Stream { format, range, .. } = self.stream;
        let mut done =
            Done { parts: Vec::new(), sums: self.points.iter().map(|point| point.field.zero()).collect() };
        let (mut table, mut flow) = (Table::default(), ControlFlow::Continue(()));
        let mut text = Vec::new();
        while flow.is_continue()
            && let piece = self.next_piece.fetch_add(1, Relaxed)
            && piece < self.pieces
        {
            let mut slices = Slices::new(format, self.products, range.part(piece, self.pieces));
            let mut share_before = 0.0;
            while flow.is_continue()
                && let Some(words) = slices.next(&mut table)
            {
                self.options.progress.proceed()?;
                circle::restore_first_words(words, format.words(), format.layout.words);
                for (point, sum) in self.points.iter().zip(&mut done.sums) {
                    point.add(sum, words);
                }
                let mut terms = PackedTerms::new(&format.layout, words, format.coefficients.words());
                if let Some(render) = self.renderer.as_ref().filter(|_| terms.is_short()) {
                    text.clear();
                    render(terms, &mut text);
                    terms.text = Some(&text);
                }
                let share = slices.done().map_or(0.0, Slice::share) / range.share();
                flow = self.give_out(terms, share - std::mem::replace(&mut share_before, share));
            }
            done.parts.extend(slices.done());
        }
        Ok(done)
    }

    /// The terms of a slice, which has this `share` of the range.
    fn give_out(&self, terms: PackedTerms, share: f64) -> ControlFlow<()> {
        let outlet = &mut *self.outlet.lock().unwrap_or_else(PoisonError::into_inner);
        outlet.flow?;
        outlet.share_done += share;
        self.options.progress.set_share_done(outlet.share_done);
        if !terms.words.is_empty() {
            outlet.terms += terms.iter().len() as u64;
            outlet.flow = (outlet.visit)(terms);
        }
        outlet.flow
    }
}
