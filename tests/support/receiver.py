"""A webhook's receiver on 127.0.0.1, and the finishes that servers being killed must tell it of."""

import base64
import json
import random
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

from simselect import Client
from tests.support.servers import Server, until

SECRET = "whsec_" + base64.b64encode(b"not a secret, but long enough").decode()


class Receiver(ThreadingHTTPServer):
    """`answer(request number)` gives a status and headers. It keeps (path, headers, body)."""

    request_queue_size = 256

    def __init__(self, answer=lambda _: (204, {})):
        self.requests = requests = []

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(length := int(self.headers["content-length"]))
                if len(body) < length:  # Its sender was killed.
                    return
                requests.append((self.path, dict(self.headers), body))
                status, headers = answer(len(requests))
                with suppress(OSError):
                    self.send_response(status)
                    for each in headers.items():
                        self.send_header(*each)
                    self.end_headers()

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hooks"
        self.settings = {"SIMSELECT_WEBHOOK_URLS": self.url, "SIMSELECT_WEBHOOK_SECRET": SECRET}
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def events(self):
        """Each as the reference library accepts it."""
        return [Webhook(SECRET).verify(body, headers) for _, headers, body in self.requests]

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def finishes_under_kills(database, count, kill_every):
    """Half end by their budgets, half by their deadlines. Returns the kills and the requests."""
    luck, kills, done = random.Random(1), 0, threading.Event()
    with (
        Receiver(lambda _: (time.sleep(0.05), 503 if luck.random() < 0.1 else 204, {})[1:]) as hook,
        Server(database, **hook.settings) as one,
        Server(database, **hook.settings) as two,
    ):
        servers = [one, two]

        def kill():
            nonlocal kills
            while not done.wait(luck.uniform(0.5, 1.5) * kill_every):
                servers.reverse()
                time.sleep(0.1)
                servers[1].kill()
                kills += 1
                servers[1].start()

        clients = {each: Client(each.url, patience=120) for each in servers}
        (killer := threading.Thread(target=kill)).start()
        try:
            for number in range(count):
                given = {"goal": "maximize", "designs": ["a", "b"], "budget": 4, "deadline": 1.5}
                made = clients[servers[0]].create(name=f"e{number}", webhook=hook.url, **given)
                if number % 2:
                    made.record([{"design": each, "values": [1, 2]} for each in "ab"])
                time.sleep(0.05)
            time.sleep(1.5)
        finally:
            done.set()
            killer.join()
        for number in range(count):
            made = clients[one].experiment(f"e{number}")
            until(lambda made=made: [each.state for each in made.deliveries()] == ["delivered"], 90)
        ids = defaultdict(set)
        for event, (_, headers, body) in zip(hook.events(), hook.requests, strict=True):
            assert event["id"] == headers["webhook-id"] and event == json.loads(body)
            ids[event["subject"]].add((event["id"], event["data"]["decision"]["decided_at"]))
        assert len(ids) == count and all(len(each) == 1 for each in ids.values())
        return kills, len(hook.requests)
