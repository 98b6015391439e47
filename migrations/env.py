"""Run by `simselect db upgrade` and at start, which hold the lock and the transaction."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table="simselect_version",
    render_as_batch=True,
)
context.run_migrations()
