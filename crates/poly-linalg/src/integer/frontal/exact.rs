//! The fronts over ℤ, by Bareiss's exact divisions.

use poly_arith::Integers;

use super::fronts::Fronts;

/// A matrix of fractions. The denominator is the minor of all that has been eliminated into it.
struct Quotient<E> {
    numerators: Vec<E>,
    denominator: E,
}

/// Combines the items in a balanced tree, which keeps the operands of a long product alike in length.
fn balanced<T>(items: impl Iterator<Item = T>, combine: impl Fn(T, T) -> T) -> Option<T> {
    let mut partial = Vec::new();
    for (mut item, count) in items.zip(1usize..) {
        for _ in 0..count.trailing_zeros() {
            item = combine(partial.pop()?, item);
        }
        partial.push(item);
    }
    partial.into_iter().rev().reduce(combine)
}

/// `None` if a pivot that later ones depend on is zero.
pub(super) fn determinant<Z: Integers>(z: &Z, fronts: &Fronts, values: &[&Z::Elem]) -> Option<Z::Elem> {
    let sum = |mut a: Quotient<Z::Elem>, b: Quotient<Z::Elem>| {
        for (x, y) in
            a.numerators.iter_mut().zip(&b.numerators).filter(|(x, y)| !z.is_zero(x) || !z.is_zero(y))
        {
            *x = z.add(&z.mul(x, &b.denominator), &z.mul(y, &a.denominator));
        }
        Quotient { denominator: z.mul(&a.denominator, &b.denominator), ..a }
    };
    let (mut done, mut blocks) =
        (Vec::<Option<Quotient<Z::Elem>>>::with_capacity(fronts.all.len()), Vec::new());
    for front in &fronts.all {
        let size = front.size;
        let spread = |&child: &u32| {
            let mut own = done[child as usize].take().expect("a front has one parent");
            let mut numerators = vec![z.zero(); size * size];
            fronts.each_left_over(&fronts.all[child as usize], size, |from, to| {
                std::mem::swap(&mut numerators[to], &mut own.numerators[from]);
            });
            Quotient { numerators, ..own }
        };
        let Quotient { mut numerators, mut denominator } =
            balanced(fronts.children_of(front).iter().map(spread), sum).unwrap_or_else(|| Quotient {
                numerators: vec![z.zero(); size * size],
                denominator: z.one(),
            });
        for &(slot, entry) in fronts.entries_of(front) {
            numerators[slot] = z.add(&numerators[slot], &z.mul(values[entry as usize], &denominator));
        }
        for pivot in 0..front.pivots {
            let value = std::mem::replace(&mut numerators[pivot * size + pivot], z.zero());
            for row in pivot + 1..size {
                for column in fronts.columns(front, row, pivot + 1) {
                    let crossed = z.mul(
                        &numerators[fronts.below_pivot(front, row, pivot)],
                        &numerators[pivot * size + column],
                    );
                    let entry = &mut numerators[row * size + column];
                    *entry = z.div_rem(&z.sub(&z.mul(entry, &value), &crossed), &denominator)?.0;
                }
            }
            if pivot + 1 < size && z.is_zero(&value) {
                return None;
            }
            denominator = value;
        }
        if front.pivots == size {
            blocks.push(denominator);
            done.push(None);
        } else {
            done.push(Some(Quotient { numerators, denominator }));
        }
    }
    Some(balanced(blocks.into_iter(), |a, b| z.mul(&a, &b)).unwrap_or_else(|| z.one()))
}
