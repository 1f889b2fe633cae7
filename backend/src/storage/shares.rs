use serde::{Deserialize, Serialize};

use super::content::Stored;
use super::sql::query;
use super::{Allowance, Content, Result, Storage};
use crate::secret::digest;

/// What a link to a share shows before it is opened.
#[derive(Serialize, Deserialize)]
pub struct Preview {
    pub title: String,
    pub summary: String,
}

impl Storage {
    pub async fn add_share(
        &self,
        id: &str,
        delete_key: &str,
        preview: &Preview,
        document: &Content,
        allowance: &Allowance,
    ) -> Result<()> {
        let insert = query(
            "INSERT INTO shares (id, delete_key_hash, title, summary, sender, created, size, document, blob)
             SELECT $1, $2, $3, $4, $5, now, $6, $7, $8 FROM clock",
        );
        let insert = insert.bind(id).bind(&digest(delete_key)).bind(&preview.title).bind(&preview.summary);
        let insert = document.bound_to(insert.bind(&allowance.sender));
        self.add(document.adoption().then(insert).within_quota(allowance), document.bytes.len()).await
    }

    pub async fn share(&self, id: &str) -> Result<Option<Content>> {
        let select = query("SELECT size, document, blob FROM shares WHERE id = $1");
        Ok(self.read_one::<Stored>(select.bind(id)).await?.map(Content::from))
    }

    pub async fn share_preview(&self, id: &str) -> Result<Option<Preview>> {
        let row = self.read_one(query("SELECT title, summary FROM shares WHERE id = $1").bind(id)).await?;
        Ok(row.map(|(title, summary)| Preview { title, summary }))
    }

    /// False if there is no such share with this key. The operator needs none.
    pub async fn delete_share(&self, id: &str, delete_key: Option<&str>) -> Result<bool> {
        let sql = format!(
            "DELETE FROM shares WHERE id = $1 AND delete_key_hash = COALESCE($2, delete_key_hash) RETURNING {}",
            self.since_schema_2("blob")
        );
        let delete = || query(&sql).bind(id).bind(delete_key.map(digest).as_deref());
        let blobs = self.delete(delete).await?;
        if !blobs.is_empty() {
            self.erase_at_once(&blobs).await;
        }
        Ok(!blobs.is_empty())
    }
}
