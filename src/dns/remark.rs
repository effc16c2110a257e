//! What is learnt about a finding after it was made. It is put into words once, with the rest of the report.

use super::name::Name;

/// How many of a finding's signatures something is true of.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub count: usize,
    pub examined: usize,
    /// How many the finding has.
    pub total: usize,
}

#[derive(Clone)]
pub(crate) enum Remark {
    /// The published key made these signatures, over other data.
    DataChanged(Share),
    /// The published key did not make them.
    OtherKey(Share),
    /// It made them with another hash function than its algorithm has.
    OtherHash(Share),
    /// This key made them. `of_zone` is their share of all the zone's signatures, from 0 to 1.
    UnpublishedKey { share: Share, of_zone: Option<f64>, key: Vec<u8> },
    /// The key that is missing was worked out from its signatures.
    KeyRecovered,
    /// The fault is in someone else's zone, on which this name of the user's relies.
    InOthersZone { zone: Name, relying: Name },
}
