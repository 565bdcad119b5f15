//! Makes the user's text harmless as a comment or as documentation.

/// Lines that start with `//`.
pub fn comment(text: &[String]) -> Vec<String> {
    marked("//", clean_lines(text))
}

/// Lines that start with `//!`.
pub fn module_docs(text: &[String]) -> Vec<String> {
    docs("//!", text)
}

/// Lines that start with `///`: the text, and then a section for the duties of a caller, if any.
pub fn item_docs(text: &[String], duties: &[String]) -> Vec<String> {
    let mut sections = vec![docs("///", text)];
    if !duties.is_empty() {
        sections.push(vec!["/// # Safety".to_owned()]);
        sections.extend(duties.chunks(1).map(|duty| docs("///", duty)));
    }
    sections.retain(|section| !section.is_empty());
    sections.join(&"///".to_owned())
}

/// Lines that rustdoc shows as they were written.
fn docs(marker: &str, text: &[String]) -> Vec<String> {
    let lines = clean_lines(text);
    let written = lines.iter().filter(|line| !line.is_empty());
    let margin = written.map(|line| indentation(line)).min().unwrap_or(0);
    let lines: Vec<&str> = (lines.iter())
        .map(|line| line.get(margin..).unwrap_or(""))
        .collect();
    let paragraphs: Vec<&[&str]> = lines
        .split(|line| line.is_empty())
        .filter(|paragraph| !paragraph.is_empty())
        .collect();
    let mut sections = Vec::new();
    for run in paragraphs.chunk_by(|a, b| !is_prose(a) && !is_prose(b)) {
        sections.push(match run {
            [paragraph] if is_prose(paragraph) => {
                paragraph.iter().map(|line| escaped(line)).collect()
            }
            _ => fenced(&run.join(&"")),
        });
    }
    marked(marker, sections.join(&String::new()))
}

/// The space after the marker keeps a leading `/` or `!` from changing the kind of comment.
fn marked(marker: &str, lines: Vec<String>) -> Vec<String> {
    let mark = |line: String| format!("{marker} {line}").trim_end().to_owned();
    lines.into_iter().map(mark).collect()
}

fn clean_lines(text: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for entry in text {
        let entry = entry.replace("\r\n", "\n");
        lines.extend(entry.trim_end().split(['\n', '\r']).map(clean_line));
    }
    lines
}

fn clean_line(line: &str) -> String {
    let mut clean = String::new();
    for character in line.trim_end().chars() {
        match character {
            '\t' => clean += &" ".repeat(4 - clean.chars().count() % 4),
            // rustc refuses the marks that change the direction of text.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                clean.extend(character.escape_unicode());
            }
            _ if character.is_control() || character.is_whitespace() => clean.push(' '),
            _ => clean.push(character),
        }
    }
    clean.trim_end().to_owned()
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether Markdown sees only running text here, or that and then a list of one-line items.
fn is_prose(paragraph: &[&str]) -> bool {
    let bullets = (paragraph.iter().rev())
        .take_while(|line| {
            let item = line.strip_prefix("- ").or(line.strip_prefix("* "));
            item.is_some_and(|item| indentation(item) == 0 && !opens_block(item))
        })
        .count();
    let running = &paragraph[..paragraph.len() - bullets];
    indentation(paragraph[0]) < 2
        && !running.iter().any(|line| opens_block(line.trim_start()))
        && paragraph.iter().all(|line| has_plain_code_spans(line))
}

fn opens_block(line: &str) -> bool {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered = after_number.len() < line.len()
        && matches!(after_number.split(' ').next(), Some("." | ")"));
    is_numbered
        || line.starts_with(['-', '+', '*', '>', '#', '=', '|', '~', ':'])
        || line.starts_with("___")
}

/// Whether the backticks are single and paired, so that it is clear what they enclose.
fn has_plain_code_spans(line: &str) -> bool {
    !line.contains("``") && !line.contains("\\`") && line.matches('`').count().is_multiple_of(2)
}

fn escaped(line: &str) -> String {
    let parts = line.split('`').enumerate().map(|(index, part)| {
        if index % 2 == 1 {
            return part.to_owned();
        }
        let words: Vec<String> = part.split(' ').map(escaped_word).collect();
        words.join(" ")
    });
    parts.collect::<Vec<_>>().join("`")
}

fn escaped_word(word: &str) -> String {
    if let Some(start) = word
        .find("http://")
        .into_iter()
        .chain(word.find("https://"))
        .min()
    {
        let (before, rest) = word.split_at(start);
        let end = rest.find(['<', '>', '"']).unwrap_or(rest.len());
        let address = rest[..end].trim_end_matches(['.', ',', ';', ')', ']']);
        let after = &rest[address.len()..];
        return format!("{}<{address}>{}", escaped_word(before), escaped_word(after));
    }
    let mut text = String::new();
    for character in word.chars() {
        // A lone `<` or `*` means nothing to Markdown.
        if matches!(character, '[' | ']' | '\\') || matches!(character, '<' | '*') && word.len() > 1
        {
            text.push('\\');
        }
        text.push(character);
    }
    text
}

fn fenced(lines: &[&str]) -> Vec<String> {
    let mut fence = "```".to_owned();
    while lines.iter().any(|line| line.contains(&fence)) {
        fence.push('`');
    }
    let mut block = vec![format!("{fence}text")];
    block.extend(lines.iter().map(|line| line.to_string()));
    block.push(fence);
    block
}
