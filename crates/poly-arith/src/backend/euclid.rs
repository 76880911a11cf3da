//! Lehmer's form of Euclid's algorithm, which calls itself on the heads of long numbers.

use super::Integers;

/// Runs Euclid's algorithm on the first pair, a ≥ b ≥ 0, until b ≤ `bound`, and the same steps on the others.
pub(crate) fn euclid<Z: Integers, const PAIRS: usize>(
    z: &Z,
    mut pairs: [[Z::Elem; 2]; PAIRS],
    bound: &Z::Elem,
) -> [[Z::Elem; 2]; PAIRS] {
    const HEAD_BITS: u64 = 61;
    while pairs[0][1] > *bound {
        let length = z.bits(&pairs[0][0]);
        if let Some(steps) = steps_of_long_heads(z, &pairs[0], z.bits(bound)) {
            pairs = pairs.map(|pair| after_steps(z, &steps, pair));
            if pairs[0][0] < pairs[0][1] {
                pairs.iter_mut().for_each(|pair| pair.swap(0, 1));
            }
            // The last of those steps may be unfinished, and a division finishes it.
            pairs = after_division(z, pairs);
            continue;
        }
        // A batch shortens the larger remainder by at most the head's length, so it cannot pass the bound.
        let head = |side: usize| z.to_i64(&z.shift_right(&pairs[0][side], (length - HEAD_BITS) as usize));
        let heads = (length > z.bits(bound) + HEAD_BITS + 2).then(|| head(0).zip(head(1))).flatten();
        pairs = if let Some(steps) = heads.and_then(certain_steps) {
            let steps = steps.map(|row| row.map(|entry| z.integer(entry)));
            pairs.map(|pair| after_steps(z, &steps, pair))
        } else {
            after_division(z, pairs)
        };
    }
    pairs
}

fn after_steps<Z: Integers>(z: &Z, steps: &[[Z::Elem; 2]; 2], [a, b]: [Z::Elem; 2]) -> [Z::Elem; 2] {
    steps.each_ref().map(|[of_a, of_b]| z.add(&z.mul(of_a, &a), &z.mul(of_b, &b)))
}

fn after_division<Z: Integers, const PAIRS: usize>(
    z: &Z,
    pairs: [[Z::Elem; 2]; PAIRS],
) -> [[Z::Elem; 2]; PAIRS] {
    let quotient = z.quotient(&pairs[0][0], &pairs[0][1]).expect("it is above a bound of at least 0");
    pairs.map(|[a, b]| {
        let rest = z.sub(&a, &z.mul(&quotient, &b));
        [b, rest]
    })
}

/// The product of the steps that halve the heads of a pair, if these are long. It leaves both numbers above
/// 2^`bound_bits`, in either order.
///
/// Both heads stay above twice the square root of their first size, so the entries stay below half of that root, and the
/// tails cannot make a number negative. Subtractions that keep both numbers positive are those of Euclid's algorithm.
fn steps_of_long_heads<Z: Integers>(
    z: &Z,
    pair: &[Z::Elem; 2],
    bound_bits: u64,
) -> Option<[[Z::Elem; 2]; 2]> {
    const LEAST_HALF: u64 = 512;
    let length = z.bits(&pair[0]);
    let half = Some((length / 4).min(length - bound_bits)).filter(|&half| half >= LEAST_HALF)?;
    let heads = pair.each_ref().map(|number| z.shift_right(number, (length - 2 * half) as usize));
    let bound = Some(z.shift_left(&z.one(), half as usize + 1)).filter(|bound| heads[1] > *bound)?;
    let [_, of_a, of_b] = euclid(z, [heads, [z.one(), z.zero()], [z.zero(), z.one()]], &bound);
    // The last subtraction has passed the bound, so it is taken back.
    let undone = [&of_a, &of_b].map(|[first, second]| z.add(first, second));
    let ([first_of_a, _], [first_of_b, _]) = (of_a, of_b);
    Some([undone, [first_of_a, first_of_b]])
}

/// The product of the steps whose quotients the leading bits determine, if there are any.
fn certain_steps((mut x, mut y): (i64, i64)) -> Option<[[i64; 2]; 2]> {
    let (mut upper, mut lower) = ([1, 0], [0, 1]);
    while y + lower[0] > 0 && y + lower[1] > 0 {
        let quotient = (x + upper[0]) / (y + lower[0]);
        if quotient != (x + upper[1]) / (y + lower[1]) {
            break;
        }
        (upper, lower) = (lower, [0, 1].map(|column| upper[column] - quotient * lower[column]));
        (x, y) = (y, x - quotient * y);
    }
    (upper != [1, 0]).then_some([upper, lower])
}
