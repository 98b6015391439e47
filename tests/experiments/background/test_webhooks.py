"""Webhooks, to receivers of our own on 127.0.0.1."""

import pytest
from cloudevents.core.bindings.http import HTTPMessage, from_http_event
from standardwebhooks import Webhook, WebhookVerificationError

from simselect.contract.errors import Invalid
from simselect.experiments.background.webhooks import Webhooks
from tests.support.api import ROOT, Api, checked
from tests.support.receiver import SECRET, Receiver, finishes_under_kills
from tests.support.servers import Server, simselect, until

LISTED = Webhooks("https://twin.example/hooks, http://[::1]:9000/ http://plant.example/a?key=1")


@pytest.mark.parametrize(
    "url",
    [
        "https://twin.example/hooks",
        "HTTPS://Twin.Example:443/hooks/line-4?shift=2",
        "http://[::1]:9000",
        "http://plant.example:80/a?key=1",
    ],
)
def test_a_url_under_a_listed_one_is_allowed(url):
    assert LISTED.check(url).host in url.lower()


@pytest.mark.parametrize(
    "url",
    [
        "http://twin.example/hooks",
        "https://twin.example:8443/hooks",
        "https://twin.example:0/hooks",
        "https://twin.example:99999/hooks",
        "https://twin.example.other.example/hooks",
        "https://twin.example@other.example/hooks",
        "https://someone@twin.example/hooks",
        "https://other.example#@twin.example/hooks",
        "https://other.example\\@twin.example/hooks",
        "https://twin.example/hooksmith",
        "https://twin.example/",
        "https://twin.example/hooks/../admin",
        "https://twin.example/hooks/..;/admin",
        "https://twin.example/hooks/%2E%2e/admin",
        "https://twin.example/hooks/%252e%252e/admin",
        "https://twin.example/hooks%2f..%2fadmin",
        "https://twin.example/hooks/..\\admin",
        "http://plant.example/a?key=2",
        "http://[::1",
        "file:///hooks",
        "twin.example/hooks",
    ],
)
def test_any_other_is_refused(url):
    with pytest.raises(Invalid, match="webhook"):
        LISTED.check(url)


def test_none_is_allowed_by_default(sqlite_server):
    body = {"goal": "maximize", "designs": ["a", "b"], "webhook": sqlite_server.url}
    assert (
        "SIMSELECT_WEBHOOK_URLS" in checked(sqlite_server.http.post(ROOT, json=body), 422)["detail"]
    )


def test_a_secret_that_no_receiver_could_use_stops_the_start(tmp_path):
    env = {"SIMSELECT_WEBHOOK_SECRET": "open sesame"}
    said = simselect("serve", f"--database={tmp_path}/own.db", check=False, env=env).stderr
    assert "base64" in said and "sesame" not in said


def delivery(api, state):
    return until(
        lambda: [
            each for each in api.get("/deliveries")["deliveries"][:1] if each["state"] == state
        ]
    )[0]


def test_an_event_is_signed_retried_across_a_restart_and_sent_for_each_real_finish(database):
    answers = [(503, {})]
    with Receiver(lambda _: answers[0]) as hook, Server(database, **hook.settings) as server:
        api = Api.create(server, budget=6, webhook=hook.url + "/a?b=c", context={"lot": "Größe"})
        api.values(a=[1, 2], b=[5, 6], c=[3, 4])
        until(lambda: delivery(api, "pending")["outcome"] == "answered 503")
        server.kill()
        answers[0] = 204, {}
        server.start()
        sent = delivery(api, "delivered")
        assert sent["attempts"] >= 2 and sent["next_attempt_at"] is None
        assert {each["id"] for each in hook.events()} == {sent["id"]}
        path, headers, body = hook.requests[-1]
        event = from_http_event(HTTPMessage(headers, body))
        assert (path, event.get_subject(), event.get_data()) == (
            "/hooks/a?b=c",
            api.name,
            api.get(),
        )
        with pytest.raises(WebhookVerificationError):
            Webhook(SECRET).verify(body.replace(b'"b"', b'"c"'), headers)

        api.values(a=[9])  # Neither a late result, a reopening that ends at once, nor a copy.
        api.patch(budget=7)
        copy = Api(server, "copy")
        copy.post("/import", status=201, content=server.http.get(api.path + "/export").content)
        assert copy.get()["decision"] == api.get()["decision"] == event.get_data()["decision"]
        assert (len(api.get("/deliveries")["deliveries"]), copy.get("/deliveries")) == (
            1,
            {"deliveries": []},
        )
        api.patch(budget=99)
        api.patch(cancel=True)
        assert delivery(api, "delivered")["id"] != sent["id"]


def test_a_redirect_is_not_followed_and_gone_ends_it(tmp_path):
    with (
        Receiver() as other,
        Receiver(lambda count: (307 if count < 2 else 410, {"location": other.url})) as hook,
        Server(
            f"{tmp_path}/own.db",
            SIMSELECT_WEBHOOK_URLS=f"{hook.url} {other.url}",
            HTTP_PROXY=other.url,
        ) as server,
    ):
        api = Api.create(server, deadline=0.01, webhook=hook.url)
        assert (delivery(api, "failed")["attempts"], other.requests) == (2, [])
        assert "redirects are not followed" in server.log and "unsigned" in server.log


def test_an_imported_webhook_is_checked_too(tmp_path, sqlite_server):
    with Receiver() as hook, Server(f"{tmp_path}/own.db", **hook.settings) as server:
        api = Api.create(server, webhook=hook.url)
        copy = Api(sqlite_server, api.name)
        copy.post("/import", status=201, content=server.http.get(api.path + "/export").content)
        copy.patch(cancel=True)
        assert "listed" in until(lambda: delivery(copy, "pending")["outcome"]) and not hook.requests
        copy.http.delete(copy.path)


def test_every_finish_arrives_under_one_id_while_replicas_are_killed(postgres):
    assert finishes_under_kills(postgres.new_database(), 30, 1)[0] >= 1
