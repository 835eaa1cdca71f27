//! The words and symbols of the language, in all their spellings.

use crate::model::Comparison::{self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::model::{Sense, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// Raised digits, as in `x²`.
    Superscript,
    Name,
    Let,
    Var,
    Goal(Sense),
    Plus,
    Minus,
    Times,
    Slash,
    Div,
    Mod,
    Caret,
    Compare(Comparison),
    In,
    NotIn,
    Dots,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Comma,
    /// A `;`, or a line end that ends a statement.
    Break,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Kind {
    /// Whether a statement can end with this token. After any other, it goes on in the next line.
    pub fn can_end_statement(self) -> bool {
        use Kind::*;
        matches!(self, Number | Superscript | Name | Dots | Close | CloseBrace)
    }

    pub fn starts_operand(self) -> bool {
        matches!(self, Kind::Number | Kind::Name | Kind::Open | Kind::Plus | Kind::Minus)
    }
}

const KEYWORDS: [(&str, Kind); 12] = [
    ("in", Kind::In),
    ("var", Kind::Var),
    ("let", Kind::Let),
    ("not", Kind::Not),
    ("and", Kind::And),
    ("or", Kind::Or),
    ("div", Kind::Div),
    ("mod", Kind::Mod),
    ("minimize", Kind::Goal(Sense::Minimize)),
    ("minimise", Kind::Goal(Sense::Minimize)),
    ("maximize", Kind::Goal(Sense::Maximize)),
    ("maximise", Kind::Goal(Sense::Maximize)),
];

pub(super) fn keyword(word: &str) -> Option<Kind> {
    KEYWORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|(_, kind)| *kind)
}

/// The character that a typographic one stands for.
pub(super) fn plain(c: char) -> char {
    match c {
        '\u{FF01}'..='\u{FF5E}' => char::from((c as u32 - 0xFEE0) as u8),
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' | '✕' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        _ => c,
    }
}

/// The symbol that starts with these [plain] characters, and how many it takes. An error is
/// advice for a symbol that other languages have.
pub(super) fn symbol(next: [char; 3]) -> Result<(Kind, usize), Option<&'static str>> {
    Ok(match next {
        ['<', '-', '>'] => (Kind::Iff, 3),
        ['-', '>', _] => (Kind::Implies, 2),
        ['=', '>', _] => return Err(Some("write `>=` to compare, or `->` for implication")),
        ['=', '<', _] => return Err(Some("write `<=`")),
        ['.', '.', '.'] => return Err(Some("a range has two dots, as in `1..9`")),
        ['/', '*', _] => return Err(Some("a comment starts with `#`")),
        ['=', '=', _] => (Kind::Compare(Equal), 2),
        ['!', '=', _] | ['<', '>', _] => (Kind::Compare(NotEqual), 2),
        ['<', '=', _] => (Kind::Compare(LessOrEqual), 2),
        ['>', '=', _] => (Kind::Compare(GreaterOrEqual), 2),
        ['*', '*', _] => (Kind::Caret, 2),
        ['/', '/', _] => (Kind::Div, 2),
        ['.', '.', _] => (Kind::Dots, 2),
        [first, ..] => (single(first).ok_or_else(|| advice(first))?, 1),
    })
}

fn single(c: char) -> Option<Kind> {
    Some(match c {
        '+' => Kind::Plus,
        '-' => Kind::Minus,
        '*' => Kind::Times,
        '/' => Kind::Slash,
        '%' => Kind::Mod,
        '^' => Kind::Caret,
        '=' => Kind::Compare(Equal),
        '≠' => Kind::Compare(NotEqual),
        '<' => Kind::Compare(Less),
        '>' => Kind::Compare(Greater),
        '≤' | '⩽' | '≦' => Kind::Compare(LessOrEqual),
        '≥' | '⩾' | '≧' => Kind::Compare(GreaterOrEqual),
        '∈' => Kind::In,
        '∉' => Kind::NotIn,
        '…' => Kind::Dots,
        '¬' => Kind::Not,
        '∧' => Kind::And,
        '∨' => Kind::Or,
        '→' | '⇒' => Kind::Implies,
        '↔' | '⇔' => Kind::Iff,
        '(' => Kind::Open,
        ')' => Kind::Close,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        ',' => Kind::Comma,
        ';' => Kind::Break,
        _ => return None,
    })
}

fn advice(c: char) -> Option<&'static str> {
    Some(match c {
        '|' => "write `abs(x)` for an absolute value, and `or` between conditions",
        '&' | '\\' => {
            "conditions are joined by `and` and `or`; a statement goes on after an operator"
        }
        '!' => "write `not` before a condition, and `!=` to compare; there is no factorial",
        '[' | ']' => "brackets are round, a range is `1..9`, and there are no arrays",
        ':' => "a declaration reads `var x in 1..9`",
        '.' => "numbers are whole; write a fraction as `1/2`",
        '∞' => "leave the end of the range open, as in `1..`",
        '√' => "give the root a name, as in `r^2 = x`",
        '≡' => "write a congruence as `(a - b) mod m = 0`",
        '\'' | '’' | '"' | '“' | '”' => {
            "a model has no quotes; digits are grouped as `1_000_000`"
        }
        '\0' | '\u{FFFD}' => "the file is not text, or is in an unknown encoding; save it as UTF-8",
        _ => return None,
    })
}

pub(super) fn superscript_digit(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(raised, _)| *raised == c).map(|(_, digit)| digit)
}

/// Raised letters, as in `xⁿ`, would otherwise pass for part of a name.
fn is_raised_letter(c: char) -> bool {
    matches!(c, 'ⁿ' | 'ⁱ' | 'ʰ'..='ʸ' | 'ˠ'..='ˤ' | '\u{1D2C}'..='\u{1D61}' | '\u{1D9B}'..='\u{1DBF}')
}

pub(super) fn starts_name(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && continues_name(c))
}

pub(super) fn continues_name(c: char) -> bool {
    let c = plain(c);
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    (unicode_ident::is_xid_continue(c) && !is_raised_letter(c)) || matches!(c, '₀'..='₉')
}

/// Spaces of any width, and the invisible marks that come with text from the web.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{2061}' | '\u{FEFF}')
}
