//! S-expressions, read one at a time so that a command is answered before the next one arrives.

use std::fmt;
use std::io::{self, BufRead};

use super::Refusal;

/// The most bytes that the tokens of one command may have.
const MAX_COMMAND_BYTES: usize = 1 << 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Open,
    Close,
    /// A simple symbol, a keyword or a number.
    Word,
    /// A symbol between bars.
    Quoted,
    Text,
}

#[derive(Clone, Copy, Debug)]
struct Token {
    kind: Kind,
    start: u32,
    end: u32,
    /// The token after the expression that starts here.
    after: u32,
    place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: u32,
    pub column: u32,
}

/// One whole expression. It is flat, so no depth of nesting strains the stack.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    spellings: String,
    tokens: Vec<Token>,
}

impl Tree {
    pub fn root(&self) -> Sexp<'_> {
        Sexp { tree: self, index: 0 }
    }

    fn push(&mut self, kind: Kind, bytes: &[u8], place: Place) {
        let start = self.spellings.len() as u32;
        match str::from_utf8(bytes) {
            Ok(text) => self.spellings.push_str(text),
            // Latin-1 gives each byte its own character, so different names stay different.
            Err(_) => self.spellings.extend(bytes.iter().map(|&byte| char::from(byte))),
        }
        let (end, after) = (self.spellings.len() as u32, self.tokens.len() as u32 + 1);
        self.tokens.push(Token { kind, start, end, after, place });
    }

    fn spelling(&self, token: &Token) -> &str {
        &self.spellings[token.start as usize..token.end as usize]
    }
}

/// An atom or a list inside a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Sexp<'a> {
    tree: &'a Tree,
    index: usize,
}

impl<'a> Sexp<'a> {
    fn token(self) -> &'a Token {
        &self.tree.tokens[self.index]
    }

    fn spelled(self, kind: Kind) -> Option<&'a str> {
        (self.token().kind == kind).then(|| self.tree.spelling(self.token()))
    }

    pub fn place(self) -> Place {
        self.token().place
    }

    /// The members, if this is a list.
    pub fn list(self) -> Option<Vec<Sexp<'a>>> {
        self.spelled(Kind::Open)?;
        let at = |index| Sexp { tree: self.tree, index };
        let all = std::iter::successors(Some(at(self.index + 1)), |member| {
            Some(at(member.token().after as usize))
        });
        Some(all.take_while(|member| member.token().kind != Kind::Close).collect())
    }

    /// The spelling of an atom that has neither bars nor quotes.
    pub fn word(self) -> Option<&'a str> {
        self.spelled(Kind::Word)
    }

    /// The name of a symbol, without its bars.
    pub fn symbol(self) -> Option<&'a str> {
        let is_symbol =
            |word: &&str| !word.starts_with(|c: char| c.is_ascii_digit() || ":#".contains(c));
        let quoted = self.spelled(Kind::Quoted).map(|quoted| &quoted[1..quoted.len() - 1]);
        quoted.or(self.word().filter(is_symbol))
    }

    /// A string as it was written, with its quotes.
    pub fn string(self) -> Option<&'a str> {
        self.spelled(Kind::Text)
    }

    pub fn malformed(self, message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), place: self.place(), is_unsupported: false }
    }

    pub fn unsupported(self, message: impl Into<String>) -> Refusal {
        Refusal { is_unsupported: true, ..self.malformed(message) }
    }
}

/// The expression on one line, without comments.
impl fmt::Display for Sexp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut previous = Kind::Open;
        for token in &self.tree.tokens[self.index..self.token().after as usize] {
            if previous != Kind::Open && token.kind != Kind::Close {
                f.write_str(" ")?;
            }
            f.write_str(self.tree.spelling(token))?;
            previous = token.kind;
        }
        Ok(())
    }
}

/// Cuts a stream into expressions.
pub(crate) struct Reader<R> {
    input: R,
    place: Place,
    after_return: bool,
    finished: bool,
    bytes: Vec<u8>,
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Reader<R> {
        let place = Place { line: 1, column: 1 };
        Reader { input, place, after_return: false, finished: false, bytes: Vec::new() }
    }

    fn refuse(&self, message: impl Into<String>, place: Place) -> Refusal {
        Refusal { message: message.into(), place, is_unsupported: false }
    }

    /// A fault after which the rest of the stream means nothing.
    fn give_up(&mut self, message: impl Into<String>, place: Place) -> Refusal {
        self.finished = true;
        self.refuse(message, place)
    }

    fn peek(&mut self) -> Result<Option<u8>, Refusal> {
        while !self.finished {
            match self.input.fill_buf().map(|bytes| bytes.first().copied()) {
                Ok(Some(0)) => {
                    return Err(
                        self.give_up("a zero byte: the input is not UTF-8 text", self.place)
                    );
                }
                Ok(Some(byte)) => return Ok(Some(byte)),
                Ok(None) => self.finished = true,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.give_up(error.to_string(), self.place)),
            }
        }
        Ok(None)
    }

    fn skip(&mut self, byte: u8) {
        self.input.consume(1);
        let Place { line, column } = self.place;
        self.place = match byte {
            b'\n' if self.after_return => self.place,
            b'\n' | b'\r' => Place { line: line.saturating_add(1), column: 1 },
            0x80..0xC0 => self.place,
            _ => Place { line, column: column.saturating_add(1) },
        };
        self.after_return = byte == b'\r';
    }

    fn take(&mut self, byte: u8) {
        self.bytes.push(byte);
        self.skip(byte);
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> Result<(), Refusal> {
        while let Some(byte) = self.peek()?.filter(|&byte| wanted(byte)) {
            self.take(byte);
            self.check_size(self.bytes.len())?;
        }
        Ok(())
    }

    fn check_size(&mut self, size: usize) -> Result<(), Refusal> {
        if size <= MAX_COMMAND_BYTES {
            return Ok(());
        }
        Err(self
            .give_up(format!("a command may have {MAX_COMMAND_BYTES} bytes at most"), self.place))
    }

    fn take_delimited(&mut self, mark: u8) -> Result<(), Refusal> {
        let start = self.place;
        self.take(mark);
        self.take_while(|byte| byte != mark)?;
        if self.peek()?.is_none() {
            return Err(self.give_up(format!("this {} is never closed", char::from(mark)), start));
        }
        self.take(mark);
        Ok(())
    }

    /// The next token, whose spelling is left in `bytes`.
    fn token(&mut self) -> Result<Option<(Kind, Place)>, Refusal> {
        // 0x1A ends a text file in some Windows tools.
        let is_blank = |byte: u8| byte.is_ascii_whitespace() || byte == 0x1A;
        loop {
            self.bytes.clear();
            let Some(byte) = self.peek()? else { return Ok(None) };
            let place = self.place;
            let kind = match byte {
                b'(' | b')' => {
                    self.take(byte);
                    if byte == b'(' { Kind::Open } else { Kind::Close }
                }
                b'|' => self.take_delimited(byte).map(|()| Kind::Quoted)?,
                b'"' => {
                    // Two quotes in a row stand for one.
                    while self.peek()? == Some(b'"') {
                        self.take_delimited(byte)?;
                    }
                    Kind::Text
                }
                b';' => {
                    self.take_while(|byte| byte != b'\n' && byte != b'\r')?;
                    continue;
                }
                _ if is_blank(byte) => {
                    self.skip(byte);
                    continue;
                }
                _ => {
                    while let Some(byte) =
                        self.peek()?.filter(|&b| !is_blank(b) && !b"()|\";".contains(&b))
                    {
                        self.take(byte);
                        self.check_size(self.bytes.len())?;
                        if self.drop_invisible_space() {
                            break;
                        }
                    }
                    if self.bytes.is_empty() {
                        continue;
                    }
                    Kind::Word
                }
            };
            return Ok(Some((kind, place)));
        }
    }

    /// Takes a byte-order mark or a no-break space off the end of the token.
    fn drop_invisible_space(&mut self) -> bool {
        let space =
            ["\u{FEFF}", "\u{A0}"].into_iter().find(|space| self.bytes.ends_with(space.as_bytes()));
        self.bytes.truncate(self.bytes.len() - space.map_or(0, str::len));
        space.is_some()
    }

    fn expression(&mut self) -> Result<Option<Tree>, Refusal> {
        let mut tree = Tree::default();
        let mut open = Vec::new();
        while let Some((kind, place)) = self.token()? {
            self.check_size(tree.spellings.len() + self.bytes.len())?;
            tree.push(kind, &self.bytes, place);
            if kind == Kind::Open {
                open.push(tree.tokens.len() - 1);
            } else if kind == Kind::Close {
                let start =
                    open.pop().ok_or_else(|| self.refuse("this ) closes nothing", place))?;
                tree.tokens[start].after = tree.tokens.len() as u32;
            }
            if open.is_empty() {
                return Ok(Some(tree));
            }
        }
        let unclosed = tree.tokens.first();
        unclosed.map_or(Ok(None), |first| Err(self.refuse("this ( is never closed", first.place)))
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Tree, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        self.expression().transpose()
    }
}
