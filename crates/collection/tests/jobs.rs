//! Matrices and neighbours against single distances, and the journal.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_collection::{Entry, Error, Framed, Job, Journal, Module, Progress, Sample, Wishes};
use matchdist_matching::{Accuracy, Grade, Options, Presentation, Scale, matching_distance};
use matchdist_synthetic::{random_complex, seeded, seeded_cases};
use proptest::prelude::*;

/// Integer grades, so that many distances are equal.
fn modules() -> Vec<Presentation> {
    (0..12)
        .map(|seed| Presentation::of_homology(&random_complex(&mut seeded(seed), 6, 1, 2), 0))
        .collect()
}

fn framed(modules: &[Presentation], group: usize) -> Framed {
    let sample = |row: &[_]| Sample::new(row.iter().cloned().map(Module::from).collect(), None);
    Framed::new(modules.chunks(group).map(sample).collect(), &Wishes::default()).unwrap()
}

#[test]
fn a_pair_and_a_matrix_have_one_rule_for_a_budget() {
    let mut options = Options::new(Accuracy::Exact);
    let mut unfinished = 0;
    for (most, modules) in
        (1..40).flat_map(|most| [0, 3, 6].map(|at| (most, modules().split_off(at))))
    {
        options.max_evaluations = Some(most);
        let framed = framed(&modules[..6], 3);
        let job = framed.job(None, &options);
        let pair = Entry::from(job.pair(|_| ControlFlow::Continue(())).unwrap());
        assert_eq!(job.matrix().unwrap()[0][1], pair);
        unfinished += usize::from(!pair.converged);
    }
    assert!(unfinished > 0);
}

#[test]
fn a_second_scale_is_refused() {
    let mut options = Options::default();
    options.scale = Scale::new(2.0, 1.0).unwrap();
    assert!(matches!(framed(&modules(), 1).job(None, &options).matrix(), Err(Error::TwoScales)));
}

/// The matrix, and how many pairs came from the journal.
fn resumed(
    modules: &[Presentation],
    options: &Options,
    journal: &Journal,
) -> (Vec<Vec<Entry>>, usize) {
    let count = AtomicUsize::new(0);
    let observer = |progress: Progress| {
        count.fetch_max(progress.resumed, Ordering::Relaxed);
        ControlFlow::Continue(())
    };
    let matrix = Job::new(modules, options).journal(journal).observer(&observer).matrix().unwrap();
    (matrix, count.into_inner())
}

#[test]
fn entries_and_neighbours_are_those_of_the_single_distances() {
    let (modules, options) = (modules(), Options::new(Accuracy::Exact));
    let job = Job::new(&modules, &options);
    let (matrix, nearest) = (job.matrix().unwrap(), job.nearest(3).unwrap());
    let against =
        framed(&[&modules[..2], &modules].concat(), 1).job(Some(2), &options).matrix().unwrap();
    for (i, a) in modules.iter().enumerate() {
        let singles: Vec<f64> =
            modules.iter().map(|b| matching_distance(a, b, &options).unwrap().lower).collect();
        for row in [matrix.get(i), against.get(i)].into_iter().flatten() {
            assert_eq!(row.iter().map(|entry| entry.lower).collect::<Vec<_>>(), singles);
        }
        let mut order: Vec<usize> = (0..modules.len()).filter(|&j| j != i).collect();
        order.sort_by(|&j, &k| singles[j].total_cmp(&singles[k]));
        assert_eq!(
            nearest[i].iter().map(|neighbour| neighbour.index).collect::<Vec<_>>(),
            order[..3]
        );
    }
}

#[test]
fn a_journal_serves_exactly_the_pairs_that_have_not_changed() {
    let (mut modules, options, folder) =
        (modules(), Options::default(), tempfile::tempdir().unwrap());
    let path = folder.path().join("journal");
    let open = || Journal::open(&path).unwrap();
    let (expected, _) = resumed(&modules, &options, &open());

    let text = std::fs::read(&path).unwrap();
    std::fs::write(&path, &text[..text.len() - 5]).unwrap();
    assert_eq!(resumed(&modules, &options, &open()), (expected.clone(), 65));
    assert_eq!(resumed(&modules, &options, &open()), (expected, 66));

    modules[0] = modules[0].map_grades(|grade| Grade::new(grade.x + 1.0, grade.y)).unwrap();
    modules.reverse();
    assert_eq!(
        resumed(&modules, &options, &open()),
        (Job::new(&modules, &options).matrix().unwrap(), 55)
    );
    assert_eq!(resumed(&modules, &Options::new(Accuracy::Exact), &open()).1, 0);
}

#[test]
fn format_1_opens_and_other_files_are_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let modules = [1.0, 3.0]
        .map(|x| Presentation::new(&[Grade::new(0.0, 0.0)], [(Grade::new(x, 0.5), [0])]).unwrap());
    std::fs::write(&path, include_str!("format-1.resume")).unwrap();
    let (matrix, count) = resumed(&modules, &Options::default(), &Journal::open(&path).unwrap());
    assert_eq!((matrix[0][1].lower, count), (1.5, 1));

    std::fs::write(&path, "matchdist journal 2\n").unwrap();
    assert!(matches!(Journal::open(&path), Err(Error::UnknownJournal)));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "matchdist journal 2\n");
}

#[test]
fn an_observer_can_cancel() {
    let observer = |progress: Progress| {
        if progress.done < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let result = Job::new(&modules(), &Options::default()).observer(&observer).matrix();
    assert!(matches!(result, Err(Error::Cancelled)));
}

/// Graphs with small whole grades, among them copies, one with a further piece and one far away.
fn untidy_modules(seed: u64, count: usize, vertices: u32, outlier: f64) -> Vec<Presentation> {
    let random = &mut seeded(seed);
    let mut modules: Vec<Presentation> = (0..count)
        .map(|_| Presentation::of_homology(&random_complex(random, vertices, 1, 2), 0))
        .collect();
    let far = modules[1].map_grades(|p| Grade::new(p.x + outlier, p.y - outlier)).unwrap();
    let two_pieces = Presentation::free(&[Grade::default(); 2]).unwrap();
    modules.extend([modules[0].clone(), far, two_pieces, modules[0].clone()]);
    modules.rotate_left(seed as usize % count);
    modules
}

proptest! {
    #![proptest_config(seeded_cases(60))]

    #[test]
    fn sharing_and_the_index_change_no_entry(
        seed: u64, half in 1..4usize, vertices in 2..8u32, outlier in prop_oneof![Just(0.5), Just(1e3), Just(1e14)],
        group in 1..3usize, count in 1..4usize, budget in prop_oneof![Just(0), Just(20_000), Just(1 << 30)], core in 0..12usize,
    ) {
        let (modules, mut options) = (untidy_modules(seed, 2 * half, vertices, outlier), Options::new(Accuracy::Exact));
        options.lower_thresholds(core, 64);
        let framed = framed(&modules, group);
        let job = framed.job(None, &options).memory_budget(budget);
        let (matrix, nearest) = (job.matrix()?, job.nearest(count)?);
        options.parallel = false;
        for (i, sample) in modules.chunks(group).enumerate() {
            let single = |(a, b)| Entry::from(matching_distance(a, b, &options).unwrap());
            let others = modules.chunks(group).enumerate().filter(|&(j, _)| j != i);
            let mut row: Vec<_> = others.map(|(j, other)| (j, sample.iter().zip(other).map(single).reduce(Entry::max).unwrap())).collect();
            prop_assert!(row.iter().all(|&(j, entry)| matrix[i][j] == entry));
            row.sort_by(|p, q| p.1.lower.total_cmp(&q.1.lower));
            row.truncate(count);
            prop_assert_eq!(nearest[i].iter().map(|n| (n.index, n.distance)).collect::<Vec<_>>(), row);
        }
    }
}

/// The most pairs that were settled in one step.
fn largest_step(modules: &[Presentation]) -> usize {
    let (last, most, mut options) = (AtomicUsize::new(0), AtomicUsize::new(0), Options::default());
    options.parallel = false;
    let observer = |Progress { done, .. }| {
        most.fetch_max(done - last.swap(done, Ordering::Relaxed), Ordering::Relaxed);
        ControlFlow::Continue(())
    };
    Job::new(modules, &options).observer(&observer).nearest(1).unwrap();
    most.into_inner()
}

#[test]
fn the_index_rules_out_pairs_and_one_copy_rules_out_the_others() {
    assert!(largest_step(&modules()) >= 8);
    assert_eq!(largest_step(&vec![modules()[0].clone(); 30]), 28);
}
