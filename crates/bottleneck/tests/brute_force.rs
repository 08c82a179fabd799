//! The geometric algorithm against a perfect matching on the full cost matrix.

use matchdist_bottleneck::{Bar, Error, approximate, distance, matching, within};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cost(p: Option<&Bar>, q: Option<&Bar>) -> f64 {
    let gap = |s: f64, t: f64| if s == t { 0.0 } else { (s - t).abs() };
    match (p, q) {
        (Some(p), Some(q)) => gap(p.0, q.0).max(gap(p.1, q.1)),
        (Some(bar), None) | (None, Some(bar)) => gap(bar.0, bar.1) / 2.0,
        (None, None) => 0.0,
    }
}

/// Both diagrams are padded with the diagonal to the same size.
fn has_perfect_matching(a: &[Bar], b: &[Bar], limit: f64) -> bool {
    fn place(i: usize, edges: &[Vec<usize>], mate: &mut [usize], seen: &mut [bool]) -> bool {
        let free = edges[i].iter().find(|&&j| mate[j] == usize::MAX).copied();
        let spot = free.or_else(|| {
            edges[i].iter().copied().find(|&j| {
                !std::mem::replace(&mut seen[j], true) && place(mate[j], edges, mate, seen)
            })
        });
        spot.inspect(|&j| mate[j] = i).is_some()
    }
    let n = a.len() + b.len();
    let row = |i| (0..n).filter(|&j| cost(a.get(i), b.get(j)) <= limit).collect();
    let edges: Vec<Vec<usize>> = (0..n).map(row).collect();
    let mut mate = vec![usize::MAX; n];
    (0..n).all(|i| place(i, &edges, &mut mate, &mut vec![false; n]))
}

fn check(a: &[Bar], b: &[Bar]) -> Result<(), TestCaseError> {
    let exact = distance(a, b)?;
    prop_assert!(has_perfect_matching(a, b, exact));
    prop_assert!(exact == 0.0 || !has_perfect_matching(a, b, exact.next_down()));
    prop_assert!(within(a, b, exact)? && !within(b, a, exact.next_down())?);
    prop_assert!((exact..=exact * 1.3).contains(&approximate(a, b, 0.3)?));

    let found = matching(a, b)?;
    prop_assert_eq!(found.longest().map_or(0.0, |pair| pair.cost), exact);
    for pair in found.pairs() {
        prop_assert_eq!(pair.cost, cost(pair.a.map(|i| &a[i]), pair.b.map(|j| &b[j])));
    }
    let (in_a, in_b): (Vec<_>, Vec<_>) = found.pairs().iter().map(|pair| (pair.a, pair.b)).unzip();
    for (bars, used) in [(a, in_a), (b, in_b)] {
        for (i, bar) in bars.iter().enumerate() {
            let uses = used.iter().filter(|&&index| index == Some(i)).count();
            prop_assert_eq!(uses, usize::from(bar.0 != bar.1));
        }
    }
    Ok(())
}

fn tied_diagram() -> impl Strategy<Value = Vec<Bar>> {
    let end = || {
        let infinite = prop_oneof![Just(f64::INFINITY), Just(f64::NEG_INFINITY)];
        prop_oneof![20 => (0..9).prop_map(f64::from), 1 => infinite]
    };
    prop::collection::vec((end(), end()), 0..8)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..Default::default() })]

    #[test]
    fn small_diagrams_with_ties_and_infinities(a in tied_diagram(), b in tied_diagram()) {
        check(&a, &b)?;
    }

    #[test]
    fn diagrams_that_need_a_deep_tree(
        points in prop::collection::vec((0.0..1.0, 0.0..1.0), 100..260),
        lift in 0.0..1.5,
    ) {
        let bars: Vec<Bar> = points.iter().map(|&(birth, l)| (birth, birth + l + lift)).collect();
        let (a, b) = bars.split_at(bars.len() / 2);
        check(a, b)?;
    }
}

#[test]
fn an_augmenting_path_may_be_longer_than_there_are_classes() {
    let chain = |shift: f64| (0..300).map(move |i| (2.0 * f64::from(i) + shift, 1e4));
    let a: Vec<Bar> = chain(0.0).skip(1).chain([(0.0, 1e4)]).collect();
    assert_eq!(distance(&a, &chain(1.0).collect::<Vec<_>>()), Ok(1.0));
}

#[test]
fn nan_is_refused() {
    assert_eq!(
        distance(&[(0.0, 1.0), (f64::NAN, 1.0)], &[]),
        Err(Error::NotANumber { diagram: 0, bar: 1 })
    );
    let error = distance(&[], &[(f64::NAN, 1.0)]).unwrap_err();
    assert_eq!(error.to_string(), "bar 0 of the second diagram holds a NaN");
    assert_eq!(approximate(&[], &[], -1.0), Err(Error::InvalidParameter));
    assert_eq!(within(&[], &[], f64::NAN), Err(Error::InvalidParameter));
}
