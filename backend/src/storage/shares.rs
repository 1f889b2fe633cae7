use super::Storage;
use crate::secret::digest;

/// What a link to a share shows before it is opened.
pub struct Preview {
    pub title: String,
    pub summary: String,
}

impl Storage {
    /// False if the storage is full.
    pub async fn add_share(
        &self,
        id: &str,
        delete_key: &str,
        preview: &Preview,
        document: &[u8],
    ) -> sqlx::Result<bool> {
        let insert = sqlx::query(
            "INSERT INTO shares (id, delete_key_hash, title, summary, created, size, document)
             SELECT $1, $2, $3, $4, now, $5, $6 FROM clock, stored WHERE bytes + $5 <= $7",
        );
        let insert = insert.bind(id).bind(digest(delete_key)).bind(&preview.title).bind(&preview.summary);
        Ok(insert
            .bind(document.len() as i64)
            .bind(document)
            .bind(self.capacity)
            .execute(&self.pool)
            .await?
            .rows_affected()
            == 1)
    }

    pub async fn share(&self, id: &str) -> sqlx::Result<Option<Vec<u8>>> {
        sqlx::query_scalar("SELECT document FROM shares WHERE id = $1")
            .bind(id)
            .fetch_optional(&self.pool)
            .await
    }

    pub async fn share_preview(&self, id: &str) -> sqlx::Result<Option<Preview>> {
        let row = sqlx::query_as("SELECT title, summary FROM shares WHERE id = $1")
            .bind(id)
            .fetch_optional(&self.pool)
            .await?;
        Ok(row.map(|(title, summary)| Preview { title, summary }))
    }

    /// False if there is no such share with this key.
    pub async fn delete_share(&self, id: &str, delete_key: &str) -> sqlx::Result<bool> {
        let delete = sqlx::query("DELETE FROM shares WHERE id = $1 AND delete_key_hash = $2")
            .bind(id)
            .bind(digest(delete_key));
        Ok(delete.execute(&self.pool).await?.rows_affected() == 1)
    }
}
