//! The choices that a caller has.

/// How to build the formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The most tokens on a timeline, and the most productions added to a resource. With none, a timeline gets its
    /// [`token_bound`](crate::token_bound), or else [`Self::FALLBACK_TOKEN_LIMIT`], and a resource gets
    /// [`Self::FALLBACK_PRODUCTION_LIMIT`].
    pub token_limit: Option<usize>,
    /// Who deals with the quantifier over outcomes.
    pub quantifiers: Quantifiers,
    /// Whether each conjunct of the requirements gets a quantifier of its own, as in the paper's rewriting.
    pub distribute: bool,
    /// The most terms that the formula may have, counting those that elimination builds on its way.
    pub size_limit: u64,
}

impl Options {
    /// The token limit where none is given and no bound exists.
    pub const FALLBACK_TOKEN_LIMIT: usize = 8;
    /// The most added productions where no token limit is given. The formula is exponential in their number.
    pub const FALLBACK_PRODUCTION_LIMIT: usize = 3;
    /// The default of [`Self::size_limit`].
    pub const DEFAULT_SIZE_LIMIT: u64 = 20_000_000;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            token_limit: None,
            quantifiers: Quantifiers::Eliminate,
            distribute: true,
            size_limit: Self::DEFAULT_SIZE_LIMIT,
        }
    }
}

/// Who deals with the quantifier over outcomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quantifiers {
    /// Strongline eliminates it by the Loos–Weispfenning method, so that any solver will do.
    #[default]
    Eliminate,
    /// The solver gets it as it is, and must support quantifiers.
    Native,
}
