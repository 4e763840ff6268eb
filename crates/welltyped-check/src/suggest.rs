//! What a misspelt name was meant to be.

use crate::diagnostic::quoted;

/// Longer names are not compared, since that takes quadratic time.
const LONGEST: usize = 64;

/// The most names that a message lists.
const MOST_LISTED: usize = 12;

/// `did you mean …?`, if one of `known` is close to `name`.
pub(crate) fn nearest<S: AsRef<str>>(
    name: &str,
    known: impl IntoIterator<Item = S>,
) -> Option<String> {
    let length = name.chars().count();
    if length > LONGEST {
        return None;
    }
    let (lowercase, allowed) = (name.to_lowercase(), (length + 1) / 3);
    let scored = known.into_iter().filter_map(|other| {
        let other = other.as_ref();
        // `Gold` for `Tier::Gold`.
        let last = other.rsplit("::").next().filter(|_| !name.contains("::"));
        let compared = last.unwrap_or(other);
        if other == name || compared.chars().count().abs_diff(length) > allowed {
            return None;
        }
        let distance = strsim::osa_distance(&lowercase, &compared.to_lowercase());
        (distance <= allowed).then(|| (distance, other.len(), other.to_owned()))
    });
    let (_, _, best) = scored.min()?;
    Some(format!("did you mean {}?", quoted(&best)))
}

/// As [`nearest`], but lists the `known` names, which are `what`, if none is close.
pub(crate) fn nearest_or_all<S: AsRef<str>>(name: &str, what: &str, known: &[S]) -> Option<String> {
    nearest(name, known).or_else(|| (!known.is_empty()).then(|| format!("{what} {}", list(known))))
}

/// `` `a`, `b` and `c` ``.
pub(crate) fn list<S: AsRef<str>>(names: &[S]) -> String {
    let shown = names.iter().take(MOST_LISTED);
    let mut shown: Vec<_> = shown.map(|name| quoted(name.as_ref())).collect();
    if names.len() > MOST_LISTED {
        shown.push(format!("{} more", names.len() - MOST_LISTED));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}
