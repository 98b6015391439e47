"""Series, deadlines and events for webhooks; and imports that are stored in parts."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("experiments", sa.Column("staging", sa.Text))
    op.add_column("experiments", sa.Column("staged_until", sa.Double))
    op.create_table(
        "schedule",
        sa.Column("experiment", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("series", sa.Text),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("due_at", sa.Double),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("changed_at", sa.Double, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("schedule_due", "schedule", ["due_at"])
    op.create_index("schedule_changed", "schedule", ["changed_at"])
    op.create_index("schedule_series", "schedule", ["series", "experiment"])
    op.create_index("schedule_age", "schedule", ["series", "created_at", "experiment"])
    op.create_index("schedule_state", "schedule", ["state", "series", "created_at"])
    op.create_table(
        "deliveries",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("experiment", sa.BigInteger, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempts", sa.BigInteger, nullable=False),
        sa.Column("outcome", sa.Text),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("due_at", sa.Double),
    )
    op.create_index("deliveries_due", "deliveries", ["due_at"])
    op.create_index("deliveries_experiment", "deliveries", ["experiment"])
