//! Reads the little JSON that a build meets. Serde would add much to every user's first build.

use std::collections::BTreeMap;

use nojson::{JsonParseError, RawJson, RawJsonValue};

pub type Result<T> = std::result::Result<T, JsonParseError>;

pub struct Document<'a>(RawJson<'a>);

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        RawJson::parse(text).map(Self)
    }

    pub fn root(&self) -> Json<'_> {
        Json(self.0.value())
    }
}

#[derive(Clone, Copy)]
pub struct Json<'a>(RawJsonValue<'a, 'a>);

impl Json<'_> {
    pub fn get(self, key: &str) -> Result<Self> {
        self.0.to_member(key)?.required().map(Self)
    }

    pub fn text(self) -> Result<String> {
        self.0.try_into()
    }

    pub fn text_or_null(self) -> Result<Option<String>> {
        self.0.try_into()
    }

    pub fn number(self) -> Result<u64> {
        self.0.try_into()
    }

    pub fn flag(self) -> Result<bool> {
        self.0.try_into()
    }

    pub fn list<T>(self, read: fn(Json) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for item in self.0.to_array()? {
            items.push(read(Self(item))?);
        }
        Ok(items)
    }

    pub fn texts(self) -> Result<Vec<String>> {
        self.list(|it| it.text())
    }

    pub fn texts_by_key(self) -> Result<BTreeMap<String, String>> {
        let mut texts = BTreeMap::new();
        for (key, value) in self.0.to_object()? {
            texts.insert(key.try_into()?, value.try_into()?);
        }
        Ok(texts)
    }
}
