//! Alphabets: Unicode characters, bytes, numbers or named tokens.
//!
//! A token whose name is one character *is* that character, so a file over `0` and `1` and the
//! regex `(0|1)*` speak of the same words. Longer names are numbered above Unicode in the order of
//! their arrival. An alphabet is cheap to clone.

mod classes;
mod set;
mod spelling;
mod word;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;

pub(crate) use classes::Classes;
pub use set::{Symbol, SymbolSet};
#[cfg(feature = "regex")]
pub(crate) use spelling::is_printable;
pub(crate) use spelling::{Preference, Scope, Spelling};
pub use word::Word;

use crate::Error;

/// The value of the first token whose name is not one character.
const FIRST_TOKEN: u32 = char::MAX as u32 + 1;

/// What the symbols of an [`Alphabet`] stand for.
///
/// ```
/// use fa_core::{Alphabet, AlphabetKind};
///
/// assert_eq!(Alphabet::tokens(["0", "1"]).kind(), AlphabetKind::Chars);
/// assert_eq!(Alphabet::tokens(["open", "close"]).kind(), AlphabetKind::Tokens);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlphabetKind {
    /// Unicode characters.
    #[default]
    Chars,
    /// Bytes.
    Bytes,
    /// Named tokens, of which at least one is not a single character.
    Tokens,
    /// Numbers, named in decimal: valuations of bits, or the labels of another tool.
    Numbers,
}

impl fmt::Display for AlphabetKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Chars => "characters",
            Self::Bytes => "bytes",
            Self::Tokens => "named tokens",
            Self::Numbers => "numbers",
        })
    }
}

/// The symbols that words are made of, and their names. The default has no symbol.
///
/// ```
/// use fa_core::Alphabet;
///
/// let calls = Alphabet::tokens(["open", "read"]).merge(&Alphabet::tokens(["close", "open"]))?;
/// assert_eq!(calls.symbols().len(), 3);
/// let word = calls.parse_word("open read close")?;
/// assert_eq!(calls.name(word[2]), "close");
/// # Ok::<(), fa_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alphabet(Arc<Inner>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Inner {
    kind: AlphabetKind,
    symbols: SymbolSet,
    names: Vec<Arc<str>>,
    tokens: HashMap<Arc<str>, Symbol>,
}

impl Alphabet {
    fn of(kind: AlphabetKind, symbols: SymbolSet) -> Self {
        Self(Arc::new(Inner { kind, symbols, ..Inner::default() }))
    }

    /// Every Unicode character.
    pub fn unicode() -> Self {
        Self::of(AlphabetKind::Chars, ('\0'..=char::MAX).into())
    }

    /// All 256 bytes.
    pub fn bytes() -> Self {
        Self::of(AlphabetKind::Bytes, (Symbol(0)..=Symbol(255)).into())
    }

    /// The characters of `chars`.
    pub fn chars(chars: &str) -> Self {
        Self::of(AlphabetKind::Chars, chars.chars().collect())
    }

    /// The numbers in `symbols`.
    pub fn numbers(symbols: impl Into<SymbolSet>) -> Self {
        Self::of(AlphabetKind::Numbers, symbols.into())
    }

    /// The tokens with these names.
    pub fn tokens(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut inner = Inner::default();
        inner.symbols = names.into_iter().map(|name| inner.intern(name.as_ref())).collect();
        Self(Arc::new(inner))
    }

    /// The part of this alphabet that lies in `symbols`. Symbols keep their values.
    pub fn restrict(&self, symbols: &SymbolSet) -> Self {
        self.with_symbols(self.symbols().intersection(symbols))
    }

    fn with_symbols(&self, symbols: SymbolSet) -> Self {
        let mut alphabet = self.clone();
        Arc::make_mut(&mut alphabet.0).symbols = symbols;
        alphabet
    }

    /// Adds the symbol called `name`, unless it is there. Other symbols keep their values.
    ///
    /// Fails only if the alphabet holds bytes or numbers and `name` is not one.
    pub fn insert(&mut self, name: &str) -> Result<Symbol, Error> {
        if let Some(symbol) = self.symbol(name) {
            return Ok(symbol);
        }
        let symbol = match self.kind() {
            AlphabetKind::Chars | AlphabetKind::Tokens => Arc::make_mut(&mut self.0).intern(name),
            _ => self.value_of(name).ok_or_else(|| Error::UnknownSymbol(name.into()))?,
        };
        Arc::make_mut(&mut self.0).symbols.insert(symbol);
        Ok(symbol)
    }

    /// What the symbols stand for.
    pub fn kind(&self) -> AlphabetKind {
        self.0.kind
    }

    /// All the symbols.
    pub fn symbols(&self) -> &SymbolSet {
        &self.0.symbols
    }

    /// The symbol called `name`, if the alphabet has it.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.value_of(name).filter(|&symbol| self.symbols().contains(symbol))
    }

    fn value_of(&self, name: &str) -> Option<Symbol> {
        match self.kind() {
            AlphabetKind::Chars | AlphabetKind::Tokens => {
                only_char(name).map(Symbol::from).or_else(|| self.0.tokens.get(name).copied())
            }
            AlphabetKind::Bytes => match *name.as_bytes() {
                [byte] => Some(byte.into()),
                [b'\\', b'x', high, low] => Some(Symbol(
                    char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?,
                )),
                _ => None,
            },
            AlphabetKind::Numbers => {
                name.parse().ok().filter(|number: &u32| number.to_string() == name).map(Symbol)
            }
        }
    }

    /// The name of `symbol`, which [`symbol`](Self::symbol) reads back: the character or token
    /// itself, a number in decimal, or `\xFF` for a byte that is not printable ASCII.
    pub fn name(&self, symbol: Symbol) -> Cow<'_, str> {
        let token = symbol.0.checked_sub(FIRST_TOKEN).and_then(|at| self.0.names.get(at as usize));
        match (self.kind(), token, symbol.to_char()) {
            (_, Some(name), _) => Cow::Borrowed(name),
            (AlphabetKind::Numbers, ..) | (_, _, None) => symbol.0.to_string().into(),
            (AlphabetKind::Bytes, _, Some(c)) if !(' '..='~').contains(&c) => {
                format!("\\x{:02X}", symbol.0).into()
            }
            (_, _, Some(c)) => c.to_string().into(),
        }
    }

    /// The union of two alphabets, whose symbols are matched by name.
    ///
    /// Bytes merge with ASCII characters, and numbers with tokens that are all numerals. Symbols
    /// may get new values: [`translate`](Self::translate) gives them.
    pub fn merge(&self, other: &Self) -> Result<Self, Error> {
        use AlphabetKind::{Bytes, Chars, Numbers, Tokens};
        match (self.kind(), other.kind()) {
            _ if self == other => Some(self.clone()),
            (Chars | Tokens, Chars | Tokens) => {
                let mut inner = Inner::clone(&self.0);
                let theirs = other.symbols();
                let named = theirs.intersection(&(Symbol(FIRST_TOKEN)..=Symbol(u32::MAX)).into());
                let renamed = named.iter().map(|token| inner.intern(&other.name(token))).collect();
                let chars = theirs.difference(&named);
                inner.symbols = SymbolSet::union_of([&inner.symbols, &chars, &renamed]);
                Some(Self(Arc::new(inner)))
            }
            (Bytes, Bytes) | (Numbers, Numbers) => {
                Some(self.with_symbols(self.symbols().union(other.symbols())))
            }
            (Chars | Tokens, _) => other.absorb(self).or_else(|| self.absorb(other)),
            _ => self.absorb(other).or_else(|| other.absorb(self)),
        }
        .ok_or(Error::AlphabetMismatch(self.kind(), other.kind()))
    }

    /// This alphabet with every symbol of `other`, if it has a reading for each of their names.
    fn absorb(&self, other: &Self) -> Option<Self> {
        let theirs: Option<SymbolSet> =
            other.symbols().iter().map(|symbol| self.read(symbol, other)).collect();
        Some(self.with_symbols(self.symbols().union(&theirs?)))
    }

    /// The value here of a symbol of `from`, member or not.
    fn read(&self, symbol: Symbol, from: &Self) -> Option<Symbol> {
        match (from.kind(), self.kind()) {
            (AlphabetKind::Bytes, AlphabetKind::Chars | AlphabetKind::Tokens) if symbol.0 < 128 => {
                Some(symbol)
            }
            _ => self.value_of(&from.name(symbol)),
        }
    }

    /// The symbols of this alphabet that have the names of `set` in the alphabet `from`.
    pub fn translate(&self, set: &SymbolSet, from: &Self) -> SymbolSet {
        use AlphabetKind::{Bytes, Chars, Numbers, Tokens};
        let unchanged = match (from.kind(), self.kind()) {
            (Chars | Tokens, Chars | Tokens) => (0, FIRST_TOKEN - 1),
            (Bytes, Bytes) | (Numbers, Numbers) => (0, u32::MAX),
            (Numbers, _) | (_, Numbers) => (1, 0),
            _ => (0, 127),
        };
        let kept = set.intersection(&SymbolSet::from_bounds([unchanged]));
        let rest = set.difference(&kept);
        // Names are looked up from the smaller side: the other may hold millions.
        let renamed: SymbolSet = if rest.len() <= self.symbols().len() {
            rest.iter().filter_map(|symbol| self.read(symbol, from)).collect()
        } else {
            let is_in_rest =
                |&ours: &Symbol| from.read(ours, self).is_some_and(|s| rest.contains(s));
            self.symbols().iter().filter(is_in_rest).collect()
        };
        kept.union(&renamed).intersection(self.symbols())
    }
}

impl Inner {
    /// The value for `name`, without making it a member.
    fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = only_char(name).map(Symbol::from).or(self.tokens.get(name).copied()) {
            return symbol;
        }
        let symbol = Symbol(FIRST_TOKEN + self.names.len() as u32);
        let name = Arc::<str>::from(name);
        self.names.push(name.clone());
        self.tokens.insert(name, symbol);
        self.kind = AlphabetKind::Tokens;
        symbol
    }
}

fn only_char(name: &str) -> Option<char> {
    let mut chars = name.chars();
    chars.next().filter(|_| chars.next().is_none())
}
