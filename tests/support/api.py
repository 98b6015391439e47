"""Plain HTTP to one experiment, with the status checked."""

import secrets

ROOT = "/v1/experiments"


def checked(response, status):
    assert response.status_code == status, response.text
    if status >= 400:
        assert response.headers["content-type"] == "application/problem+json"
    return response.json() if response.content else None


def fresh():
    return f"e{secrets.token_hex(6)}"


class Api:
    def __init__(self, server, name):
        self.http, self.name, self.path = server.http, name, f"{ROOT}/{name}"

    @classmethod
    def create(cls, server, **settings):
        body = {"name": fresh(), "goal": "maximize", "initial_samples": 2, "seed": 1} | settings
        if not body.keys() & {"grid", "space"}:
            body.setdefault("designs", ["a", "b", "c"])
        return cls(server, checked(server.http.post(ROOT, json=body), 201)["name"])

    def get(self, path="", status=200, **query):
        return checked(self.http.get(self.path + path, params=query), status)

    def post(self, path, body=None, status=200, **options):
        return checked(self.http.post(self.path + path, json=body, **options), status)

    def patch(self, status=200, **changes):
        return checked(self.http.patch(self.path, json=changes), status)

    def lease(self, count=1, **more):
        return self.post("/leases", {"count": count, **more})["leases"]

    def record(self, *observations, status=200, **more):
        return self.post("/observations", {"observations": observations, **more}, status)

    def values(self, **values):
        return self.record(*({"design": key, "values": list(each)} for key, each in values.items()))

    def all(self, key, **query):
        found, cursor = [], ""
        while cursor is not None:
            page = self.get(f"/{key}", **{"limit": 1000, "cursor": cursor} | query)
            found, cursor = found + page[key], page["next_cursor"]
        return found

    def designs(self):
        return {each["name"]: each for each in self.all("designs")}

    def run(self, simulate, batch=1, most=20_000):
        """`simulate(lease)` gives a value or named outputs."""
        results = []
        for _ in range(most // batch):
            answer = self.record(*results, next={"count": batch})
            if answer["state"] == "finished":
                return self.get()
            results = [result(each, simulate(each)) for each in answer["leases"]]
        raise AssertionError("the experiment never finished")


def result(lease, found):
    return {"lease": lease["id"], "outputs" if isinstance(found, dict) else "value": found}
