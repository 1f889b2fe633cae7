//! One kind of query, pool and transaction for both databases. sqlx's own `Any` takes only a URL, which
//! cannot say all that a connection needs.

use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Database, Encode, FromRow, PgPool, Postgres, Row, Sqlite, SqlitePool, Type};

use super::Result;

/// Evaluates the same code for whichever database it is.
macro_rules! on_either {
    ($either:expr, $inner:ident => $body:expr) => {
        match $either {
            Self::Sqlite($inner) => $body,
            Self::Postgres($inner) => $body,
        }
    };
}

pub(super) struct Query {
    sql: String,
    values: Vec<Value>,
}

pub(super) enum Value {
    Text(Option<String>),
    Number(i64),
    Bytes(Vec<u8>),
}

/// Which [`Value`] a column holds.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Text,
    Number,
    Bytes,
}

/// What a row can be read as.
pub(super) trait Record:
    for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin + 'static
{
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin + 'static> Record for T {}

/// The SQL must be our own. Whatever comes from outside is bound.
pub(super) fn query(sql: impl Into<String>) -> Query {
    Query { sql: sql.into(), values: Vec::new() }
}

impl Query {
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    fn prepared<D: Database>(self) -> sqlx::query::Query<'static, D, D::Arguments>
    where
        Option<String>: for<'q> Encode<'q, D> + Type<D>,
        i64: for<'q> Encode<'q, D> + Type<D>,
        Vec<u8>: for<'q> Encode<'q, D> + Type<D>,
    {
        self.values.into_iter().fold(sqlx::query(AssertSqlSafe(self.sql)), |query, value| match value {
            Value::Text(text) => query.bind(text),
            Value::Number(number) => query.bind(number),
            Value::Bytes(bytes) => query.bind(bytes),
        })
    }
}

impl From<Option<&str>> for Value {
    fn from(text: Option<&str>) -> Self {
        Self::Text(text.map(Into::into))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Some(text).into()
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<Vec<u8>> for Value {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes)
    }
}

#[derive(Clone)]
pub(super) enum Pool {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

impl Pool {
    pub async fn fetch<T: Record>(&self, query: Query) -> Result<Vec<T>> {
        on_either!(self, pool => {
            query.prepared().fetch_all(pool).await?.iter().map(|row| Ok(T::from_row(row)?)).collect()
        })
    }

    /// Returns whether it affected a row.
    pub async fn execute(&self, query: Query) -> Result<bool> {
        on_either!(self, pool => Ok(query.prepared().execute(pool).await?.rows_affected() > 0))
    }

    pub async fn begin(&self) -> Result<Transaction> {
        Ok(match self {
            Self::Sqlite(pool) => Transaction::Sqlite(pool.begin().await?),
            Self::Postgres(pool) => Transaction::Postgres(pool.begin().await?),
        })
    }

    pub async fn close(&self) {
        on_either!(self, pool => pool.close().await);
    }
}

pub(super) enum Transaction {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

impl Transaction {
    /// Returns whether it affected a row.
    pub async fn execute(&mut self, query: Query) -> Result<bool> {
        on_either!(self, open => Ok(query.prepared().execute(&mut **open).await?.rows_affected() > 0))
    }

    /// Hands over one row at a time, so that a table need not fit in memory.
    pub async fn each_row(
        &mut self,
        query: Query,
        kinds: &[Kind],
        mut visit: impl AsyncFnMut(Vec<Value>) -> Result<()>,
    ) -> Result<()> {
        on_either!(self, open => {
            let mut rows = query.prepared().fetch(&mut **open);
            while let Some(row) = rows.try_next().await? {
                let value = |(column, kind): (usize, &Kind)| match kind {
                    Kind::Text => row.try_get(column).map(Value::Text),
                    Kind::Number => row.try_get(column).map(Value::Number),
                    Kind::Bytes => row.try_get(column).map(Value::Bytes),
                };
                visit(kinds.iter().enumerate().map(value).collect::<sqlx::Result<_>>()?).await?;
            }
        });
        Ok(())
    }

    pub async fn commit(self) -> Result<()> {
        on_either!(self, open => Ok(open.commit().await?))
    }
}
