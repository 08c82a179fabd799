//! Convex combinations of slopes in the plane that add up to zero.

type Slope = [f64; 2];

pub(super) enum Balance {
    /// As few slopes as will do, by index, with their shares.
    Shares(Vec<(usize, f64)>),
    /// A unit step along which all of them rise.
    Ascent(Slope),
}

fn cross(a: Slope, b: Slope) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The point of the segment that is nearest to zero.
fn nearest(a: Slope, b: Slope) -> Slope {
    let along = [b[0] - a[0], b[1] - a[1]];
    let squared = along[0] * along[0] + along[1] * along[1];
    let part = if squared > 0.0 {
        (-(a[0] * along[0] + a[1] * along[1]) / squared).clamp(0.0, 1.0)
    } else {
        0.0
    };
    [a[0] + part * along[0], a[1] + part * along[1]]
}

/// With `second_only`, the first coordinate is held fixed and need not cancel.
pub(super) fn balance(slopes: &[Slope], second_only: bool) -> Balance {
    let slopes: Vec<Slope> = slopes
        .iter()
        .map(|&[first, second]| [if second_only { 0.0 } else { first }, second])
        .collect();
    let pairs = || (0..slopes.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let single = slopes.iter().position(|&slope| slope == [0.0; 2]).map(|i| vec![(i, 1.0)]);
    let opposite = pairs().find_map(|(i, j)| {
        let (a, b) = (slopes[i], slopes[j]);
        let share =
            [1, 0].into_iter().find(|&k| a[k] * b[k] < 0.0).map(|k| b[k] / (b[k] - a[k]))?;
        (cross(a, b) == 0.0).then(|| vec![(i, share), (j, 1.0 - share)])
    });
    let around = pairs().flat_map(|(i, j)| (0..j).map(move |k| [i, j, k])).find_map(|three| {
        let areas = [0, 1, 2]
            .map(|corner| cross(slopes[three[(corner + 1) % 3]], slopes[three[(corner + 2) % 3]]));
        let shares = areas.map(|area| area / areas.iter().sum::<f64>());
        shares
            .iter()
            .all(|share| (0.0..=1.0).contains(share))
            .then(|| three.into_iter().zip(shares).collect())
    });
    single.or(opposite).or(around).map_or_else(
        || {
            let length = |slope: &Slope| slope[0].hypot(slope[1]);
            let candidates =
                pairs().map(|(i, j)| nearest(slopes[i], slopes[j])).chain(slopes.iter().copied());
            let least =
                candidates.min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or([0.0, 1.0]);
            Balance::Ascent(least.map(|along| along / length(&least).max(f64::MIN_POSITIVE)))
        },
        Balance::Shares,
    )
}
