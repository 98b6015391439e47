"""A search's finalist keeps the results from before it became one apart from the rest."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column(
        "designs", sa.Column("searched", sa.BigInteger, nullable=False, server_default="0")
    )
    op.add_column("designs", sa.Column("search_statistics", sa.Text))
