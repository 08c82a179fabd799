//! The sweep against dense Gaussian elimination.

use matchdist_sparse::{KernelBasis, Matrix, Sweep};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rank(vectors: impl Iterator<Item = u32>) -> usize {
    let mut basis: Vec<u32> = Vec::new();
    for vector in vectors {
        let reduced = basis.iter().fold(vector, |v, b| v.min(v ^ b));
        basis.extend((reduced != 0).then_some(reduced));
    }
    basis.len()
}

fn in_span(target: u32, vectors: impl Iterator<Item = u32> + Clone) -> bool {
    rank(vectors.clone().chain([target])) == rank(vectors)
}

/// At each pair of grades, the sums that are found must span all sums that have only kept rows.
fn check_elimination(bits: &[u32], spacing: u32, kept: u32, priority: &[u32]) {
    let rows = |word: u32| (0..32).filter(move |row| word >> row & 1 == 1).map(|row| spacing * row);
    let matrix = Matrix::from_columns(
        32 * spacing as usize,
        bits.iter().map(|&word| rows(word).collect::<Vec<_>>()),
    );
    let order: Vec<u32> = (0..bits.len() as u32).collect();
    let mut sums = Vec::new();
    let found = |arrival, needed, rows: &[u32]| {
        sums.push((arrival, needed, rows.iter().fold(0, |sum, row| sum ^ 1 << (row / spacing))));
    };
    Sweep::default().eliminate(&matrix.unwrap(), spacing * kept, &order, priority, found);
    assert!(sums.iter().all(|sum| sum.2 >> kept == 0));
    for (&last, &most) in order.iter().flat_map(|last| order.iter().map(move |most| (last, most))) {
        let present = (0..=last as usize).filter(|&j| priority[j] <= most).map(|j| bits[j]);
        let made = sums.iter().filter(|sum| sum.0 <= last && sum.1 <= most).map(|sum| sum.2);
        let all = rank(present.clone());
        assert_eq!(rank(present.clone().chain(made.clone())), all);
        assert_eq!(rank(made), all - rank(present.map(|word| word >> kept)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn elimination_finds_all_sums_on_the_kept_rows(
        columns in prop_oneof![Just((3usize, 8u32)), Just((6, 8)), Just((90, 32))].prop_flat_map(
            |(longest, rows)| prop::collection::vec(prop::collection::vec(0..rows, 0..longest), 20)
        ),
        spacing in prop_oneof![Just(1), Just(150)],
        kept in prop_oneof![0..9u32, 16..32u32],
        priority in Just((0..20u32).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let word = |rows: &Vec<u32>| rows.iter().fold(0, |word, row| word | 1 << row);
        check_elimination(&columns.iter().map(word).collect::<Vec<_>>(), spacing, kept, &priority);
    }

    #[test]
    fn needed_columns_are_the_independent_ones(
        columns in (3..6usize).prop_flat_map(|longest| {
            prop::collection::vec(prop::collection::vec(0..7u32, 0..longest), 20)
        }),
        priority in Just((0..20u32).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let matrix = Matrix::from_columns(7, &columns).unwrap();
        let mut needed = Vec::new();
        Sweep::default().independent(&matrix, &(0..20).collect::<Vec<_>>(), &priority, &mut needed);
        let bits = |i: usize| columns[i].iter().fold(0, |sum, row| sum ^ (1 << row));
        for i in 0..20 {
            let below = (0..i).filter(|&j| priority[j] < priority[i]).map(bits);
            prop_assert_eq!(needed[i], !in_span(bits(i), below));
        }

        // Column `k` comes at place `order[k]`, and the last eight are reduced by the others.
        let (order, mut places) = (Vec::from_iter((0..20).map(|k| 7 * k % 20)), [0; 20]);
        order.iter().enumerate().for_each(|(place, &k)| places[k as usize] = place);
        let mut rests = Vec::new();
        Sweep::default().remainders(&matrix, 12, &order, &priority, |i, rest| rests.push((i, rest.to_vec())));
        prop_assert_eq!(rests.len(), 8);
        for (i, rest) in rests {
            let below = || (0..12).filter(|&j| places[j] < places[i] && priority[j] < priority[i]).map(bits);
            prop_assert_eq!(rest.is_empty(), in_span(bits(i), below()));
            prop_assert!(in_span(rest.iter().fold(bits(i), |sum, row| sum ^ (1 << row)), below()));
        }

        let short = Sweep::default().shortened(&matrix, &(0..20).collect::<Vec<_>>(), &priority);
        for (i, column) in short.columns().iter().enumerate() {
            let added = column.iter().fold(bits(i), |sum, row| sum ^ (1 << row));
            prop_assert!(in_span(added, (0..i).filter(|&j| priority[j] < priority[i]).map(bits)));
            prop_assert!(column.len() <= matrix.columns()[i].len());
        }

        let basis = KernelBasis::new(&matrix, &(0..20).collect::<Vec<_>>(), &priority);
        let vectors: Vec<Vec<u32>> = basis.vectors().iter().map(|ranks| ranks.iter().map(|&rank| priority[rank as usize]).collect()).collect();
        prop_assert_eq!(vectors.len(), (0..20).filter(|&i| in_span(bits(i), (0..i).map(bits))).count());
        let cycles = Matrix::from_columns(20, vectors.windows(2).map(<[_]>::concat)).unwrap();
        let all = basis.all_coordinates(&cycles);
        for ((cycle, found), first) in cycles.columns().iter().zip(all.columns().iter()).zip(0..) {
            prop_assert_eq!(cycle.iter().fold(0, |sum, &column| sum ^ bits(column as usize)), 0);
            prop_assert_eq!((found, basis.coordinates(cycle)), (&[first, first + 1][..], Some(vec![first, first + 1])));
        }
        prop_assert!((0..20).all(|i| basis.coordinates(&[i as u32]).is_some() == (bits(i) == 0)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    /// Dense columns go on as sets of bits, or are given up.
    #[test]
    fn long_columns_are_reduced_too(
        words in prop::collection::vec((any::<u32>(), any::<u32>(), any::<bool>()), 48),
        priority in Just((0..48u32).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let bits: Vec<u32> = words.iter().map(|&(a, b, dense)| if dense { a | b } else { a & b & 0xff }).collect();
        let columns = bits.iter().map(|word| (0..32).filter(|row| word >> row & 1 == 1).map(|row| 150 * row).collect::<Vec<_>>());
        let (matrix, order) = (Matrix::from_columns(4800, columns).unwrap(), (0..48).collect::<Vec<_>>());
        let (mut needed, mut marked) = (Vec::new(), Vec::new());
        Sweep::default().independent(&matrix, &order, &priority, &mut needed);
        Sweep::default().nearly_independent(&matrix, &order, &priority, &mut marked);
        for i in 0..48 {
            prop_assert_eq!(needed[i], !in_span(bits[i], (0..i).filter(|&j| priority[j] < priority[i]).map(|j| bits[j])));
            prop_assert!(marked[i] || !needed[i]);
        }
    }
}
