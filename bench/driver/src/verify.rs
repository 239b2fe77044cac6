//! Holds the results of two sides against each other.

use anyhow::{Result, bail, ensure};

use crate::inputs::Input;

/// A side's results: a line for each fact, made of its facet, the number of its file, and the details.
pub(crate) struct Evidence {
    pub(crate) side: &'static str,
    pub(crate) lines: String,
}

impl Evidence {
    /// The file and the details of each fact of one facet.
    pub(crate) fn facts(&self, facet: &str) -> impl Iterator<Item = (usize, &str)> {
        self.lines.lines().filter_map(move |line| {
            let (file, details) = line.strip_prefix(facet)?.trim_start().split_once(' ')?;
            Some((file.parse().ok()?, details))
        })
    }

    /// Whether each file is valid.
    pub(crate) fn verdicts(&self) -> impl Iterator<Item = bool> {
        self.facts("verdict").map(|(_, verdict)| verdict == "valid")
    }

    /// Requires valid input, and the same facts in every facet of which the peer has any.
    pub(crate) fn confirm(&self, peer: &Self, input: &Input) -> Result<()> {
        ensure!(!peer.lines.is_empty(), "{} found nothing in {}", peer.side, input.name);
        for facet in ["verdict", "token", "piece", "node", "value"] {
            if peer.facts(facet).next().is_some() {
                self.confirm_facet(facet, peer, input)?;
            }
        }
        let rejected = self.verdicts().position(|is_valid| !is_valid);
        let unscanned =
            || self.facts("token").find(|(_, token)| token.starts_with("Error ")).map(|(file, _)| file);
        match rejected.or_else(unscanned) {
            Some(file) => bail!("{} has errors, and only valid input is timed", input.files[file].display()),
            None => Ok(()),
        }
    }

    pub(crate) fn confirm_facet(&self, facet: &str, peer: &Self, input: &Input) -> Result<()> {
        let (mut ours, mut theirs) = (self.facts(facet), peer.facts(facet));
        let mut pairs =
            std::iter::from_fn(|| Some((ours.next(), theirs.next())).filter(|pair| *pair != (None, None)));
        let Some((ours, theirs)) = pairs.find(|(ours, theirs)| ours != theirs) else { return Ok(()) };
        let file = ours.into_iter().chain(theirs).map(|(file, _)| file).min().unwrap_or(0);
        let [ours, theirs] = [ours, theirs].map(|fact| fact.map_or("nothing", |(_, details)| details));
        let path = input.files[file].display();
        bail!("a {facet} differs in {path}: {} has `{ours}`, and {} has `{theirs}`", self.side, peer.side)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn complaint(ours: &str, theirs: &str) -> Option<String> {
        let input = Input { name: "it".into(), files: vec!["a".into(), "b".into()], bytes: 2 };
        let evidence = |side, lines: &str| Evidence { side, lines: lines.into() };
        evidence("descant", ours)
            .confirm(&evidence("peer", theirs), &input)
            .err()
            .map(|error| error.to_string())
    }

    #[test]
    fn facets_may_come_in_any_order_and_a_peer_may_lack_one() {
        let ours = "verdict 0 valid\ntoken 0 Name 0..1\nnode 0 call 0..1\n";
        assert_eq!(complaint(ours, "node 0 call 0..1\nverdict 0 valid\n"), None);
    }

    #[test]
    fn differences_are_found() {
        assert_eq!(
            complaint("token 1 Name 0..1\n", "token 1 Name 0..2\n").unwrap(),
            "a token differs in b: descant has `Name 0..1`, and peer has `Name 0..2`"
        );
        assert!(complaint("value 0 1\nvalue 0 2\n", "value 0 1\n").unwrap().contains("peer has `nothing`"));
        assert!(complaint("", "node 0 call 0..1\n").unwrap().contains("descant has `nothing`"));
    }

    #[test]
    fn agreeing_on_nothing_or_on_an_error_is_not_enough() {
        assert_eq!(complaint("", "").unwrap(), "peer found nothing in it");
        for lines in ["verdict 0 invalid\n", "token 0 Error 0..1\n"] {
            assert!(complaint(lines, lines).unwrap().starts_with("a has errors"));
        }
    }
}
