"""The floor: a bare FastAPI route with one durable SQLite transaction."""

import argparse
import sqlite3

import uvicorn
from fastapi import FastAPI
from pydantic import BaseModel


class Row(BaseModel):
    value: float


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--port", type=int)
    parser.add_argument("--database")
    given, app = parser.parse_args(), FastAPI()
    connection = sqlite3.connect(given.database, check_same_thread=False)
    connection.executescript(
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE rows (value)"
    )

    @app.post("/")
    def store(row: Row) -> int:
        with connection:
            return connection.execute("INSERT INTO rows VALUES (?)", [row.value]).rowcount

    app.get("/healthz")(lambda: None)
    uvicorn.run(app, host="127.0.0.1", port=given.port, log_level="error")


if __name__ == "__main__":
    main()
