"""Who may do what."""

import re
import time
from contextlib import closing

import pytest
from fastapi import HTTPException
from typer.testing import CliRunner

from bearingwatch.api.access import LOGIN_COOKIE, prepare_access
from bearingwatch.api.app import API_ROUTERS
from bearingwatch.api.pages.routers import PAGE_ROUTERS
from bearingwatch.api.throttle import LoginThrottle
from bearingwatch.cli.app import build_app
from bearingwatch.errors import InputError
from bearingwatch.storage.accounts import LOGIN_LASTS_S, ROLES, account_of_login
from bearingwatch.storage.database import open_database
from tests.api.site import PASSWORD, bearing, csrf_of, picture, plant, running_site

# The least role that each route needs. A new route fails the first test until it is listed.
NEEDS = {
    "anyone": """
        GET /healthz, GET /login, POST /login, GET /static/{name}
    """,
    "viewer": """
        GET /metrics, GET /api/v1/bearings, GET /api/v1/bearings/{bearing},
        GET /api/v1/bearings/{bearing}/readings, GET /api/v1/bearings/{bearing}/readings.csv,
        GET /api/v1/bearings/{bearing}/trend, GET /api/v1/bearings/{bearing}/events,
        GET /api/v1/bearings/{bearing}/duty, GET /api/v1/bearings/{bearing}/what-if,
        GET /api/v1/bearings/{bearing}/replacement, GET /api/v1/machines, GET /api/v1/machines/{machine},
        GET /api/v1/alerts, GET /api/v1/alerts/{alert_id}, GET /api/v1/windows, GET /api/v1/report,
        GET /api/v1/exports/{table}.csv, GET /api/v1/plant/machines/{machine}, GET /api/v1/jobs,
        GET /, GET /today, GET /more, GET /alerts, GET /alerts/{alert_id}, GET /round, GET /labels,
        GET /report, GET /windows, GET /bearings/{bearing}, GET /bearings/{bearing}/charts,
        GET /machines/{machine}, GET /machines/{machine}/charts, GET /jobs/{alert_id},
        GET /bearings/{bearing}/duty, GET /bearings/{bearing}/parts, GET /bearings/{bearing}/vibration,
        GET /bearings/{bearing}/log, GET /bearings/{bearing}/symptoms/{kind},
        GET /bearings/{bearing}/advice/{row_id}, POST /logout, GET /measure, GET /photos/{photo_id},
        GET /plan, GET /api/v1/plan, GET /api/v1/plan.csv, GET /api/v1/plan.ics
    """,
    "technician": """
        POST /api/v1/bearings/{bearing}/events, POST /api/v1/events/{event_id}/undo,
        POST /api/v1/alerts/{alert_id}/acknowledge, POST /api/v1/alerts/{alert_id}/assign,
        POST /api/v1/alerts/{alert_id}/comment, POST /api/v1/alerts/{alert_id}/shelve,
        POST /api/v1/alerts/{alert_id}/unshelve, POST /api/v1/alerts/{alert_id}/close,
        POST /api/v1/windows, POST /api/v1/windows/{window_id}/end,
        POST /jobs/{alert_id}/{action}, POST /api/v1/bearings/{bearing}/readings,
        GET /bearings/{bearing}/measure, POST /bearings/{bearing}/measure,
        POST /alerts/{alert_id}/{action}, GET /bearings/{bearing}/log/{kind},
        POST /bearings/{bearing}/log/{kind}, POST /events/{event_id}/undo, GET /diagnose, POST /diagnose,
        POST /windows, POST /windows/{window_id}/end
    """,
    "admin": """
        GET /api/v1/refusals, GET /system,
        PUT /api/v1/plant/machines/{machine}, DELETE /api/v1/plant/machines/{machine},
        GET /setup, GET /setup/site, POST /setup/site, GET /setup/new-machine, POST /setup/new-machine,
        GET /setup/machines/{machine}, POST /setup/machines/{machine}, POST /setup/machines/{machine}/retire,
        GET /setup/designations, GET /setup/upload, POST /setup/upload,
        GET /setup/sensors, POST /setup/sensors/listen, POST /setup/sensors/remove,
        GET /setup/sensors/new, POST /setup/sensors/new,
        GET /setup/limits/{alert_id}, POST /setup/limits/{alert_id},
        GET /setup/notices, GET /setup/notices/route, POST /setup/notices/route,
        POST /setup/notices/remove, POST /setup/notices/test, GET /setup/people, POST /setup/people/{change},
        GET /setup/versions, GET /setup/versions/{version_id}, POST /setup/versions/{version_id}/restore
    """,
}
ROUTES = {tuple(route.split()): role for role, routes in NEEDS.items() for route in routes.split(",")}
CHANGES = [(method, path) for method, path in ROUTES if method != "GET"]
_EXAMPLES = {
    "bearing": "hot",
    "machine": "fan",
    "table": "alerts",
    "name": "base.css",
    "action": "acknowledge",
    "row_id": "koyo-rust",
    "alert_id": 1,
    "event_id": 1,
    "window_id": 1,
    "version_id": 1,
    "photo_id": 1,
    "change": "add-user",
}


def _example(path):
    return path.format(kind="noise" if "symptoms" in path else "regreased", **_EXAMPLES)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    file = plant(bearing("hot"), url="https://bearings.example.com")
    with running_site(tmp_path_factory.mktemp("guarded"), file) as site:
        site.run("hot", 3, temperature_c=125)
        site.http.post("/alerts/1/comment", data={"text": "Look"}, files={"photo": ("a.png", picture())})
        for role in ROLES:
            site.add_user(role, role)
        site.tokens = {role: site.add_token(role) for role in ROLES}
        yield site


def _outcome(response):
    if response.status_code == 401 or response.headers.get("location", "").startswith("/login?"):
        return "stranger"
    assert response.status_code < 500 or response.url.path == "/healthz"
    return "forbidden" if response.status_code == 403 else "allowed"


def test_every_route_has_a_stated_role():
    routes = [route for router in (*API_ROUTERS, *PAGE_ROUTERS) for route in router.routes]
    assert {(method, route.path) for route in routes for method in route.methods} == set(ROUTES)


def test_the_application_adds_only_its_documentation_to_those_routes(guarded):
    direct = {route.path for route in guarded.app.routes if getattr(route, "path", None)}
    assert {path for path in direct if not path.startswith("/api/docs")} <= {"/api/openapi.json"} | {
        path for _, path in ROUTES
    }


@pytest.mark.slow
@pytest.mark.parametrize("by", ["token", "login"])
@pytest.mark.parametrize("role", [None, *ROLES])
def test_every_route_with_every_role(guarded, role, by):
    if role is None:
        client = guarded.client("bw_unknown" if by == "token" else None)
    elif by == "token":
        client = guarded.client(guarded.tokens[role])
    else:
        client = guarded.logged_in(role)
        client.headers["X-CSRF-Token"] = csrf_of(client)
    seen, expected = {}, {}
    for (method, path), needed in sorted(ROUTES.items(), key=lambda each: each[0][1] == "/logout"):
        if (method, path) == ("POST", "/login"):
            continue  # a wrong password is a 401 whoever sends it
        response = client.request(method, _example(path) + "-gone" * (method == "DELETE"))
        seen[method, path] = _outcome(response)
        may = needed == "anyone" or (role is not None and ROLES.index(role) >= ROLES.index(needed))
        expected[method, path] = "allowed" if may else "forbidden" if role else "stranger"
        if may and method == "GET" and path != "/healthz":
            assert response.status_code == 200, path
    assert seen == expected


def test_a_stranger_learns_nothing_of_the_plant(guarded):
    stranger = guarded.client()
    assert stranger.get("/api/v1/bearings/none").status_code == 401
    assert stranger.get("/alerts/999").status_code == 303
    assert not re.search(r"\b(lab|fan|hot)\b", stranger.get("/login").text + stranger.get("/nowhere").text)


def test_a_viewer_is_offered_no_action(guarded):
    viewer = guarded.logged_in("viewer")
    for path in ("/today", "/alerts", "/alerts/1", "/bearings/hot", "/bearings/hot/log", "/windows"):
        assert set(re.findall(r'method="post" action="([^"]+)"', viewer.get(path).text)) == {"/logout"}


def test_no_change_passes_without_the_logins_own_csrf_token(guarded):
    client, others = guarded.logged_in("admin"), csrf_of(guarded.logged_in("admin"))
    for method, path in CHANGES:
        if path != "/login":
            for form in ({}, {"csrf": others}, {"csrf": "é"}):
                assert client.request(method, _example(path), data=form).status_code == 403, path
    assert client.post("/alerts/1/comment", data={"csrf": csrf_of(client), "text": "ok"}).status_code == 303


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://elsewhere.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_another_sites_page_changes_nothing_even_without_a_login(site, headers):
    for method, path in CHANGES:
        assert site.http.request(method, _example(path), headers=headers).status_code == 403, path
    assert all(alert.state == "unacknowledged" for alert in site.alerts())
    own = {"Origin": "http://localhost"}
    assert site.http.post("/api/v1/alerts/1/acknowledge", headers=own).status_code == 200


def test_a_foreign_host_name_is_refused_everywhere_even_without_a_login(site):
    foreign = {"Host": "elsewhere.example"}
    for method, path in [*ROUTES, ("GET", "/api/openapi.json"), ("GET", "/api/docs")]:
        assert site.http.request(method, _example(path), headers=foreign).status_code == 400, path
    assert site.http.get("/", headers={"Host": "192.0.2.1"}).status_code == 400  # as through a proxy
    for host in ("localhost:8000", "127.0.0.1:8000", "[::1]:8000"):
        assert site.http.get("/", headers={"Host": host}).status_code == 200


def test_the_cookie_is_kept_from_scripts_and_secure_at_an_https_address(guarded):
    form = {"name": "VIEWER", "password": PASSWORD}
    plain = guarded.client().post("/login", data=form).headers["set-cookie"]
    proxied = (
        guarded.client(url="http://bearings.example.com").post("/login", data=form).headers["set-cookie"]
    )
    assert "HttpOnly" in plain
    assert "SameSite=lax" in plain
    assert ("Secure" in plain, "Secure" in proxied) == (False, True)


def test_a_login_ends_on_logout_and_with_age(guarded):
    client = guarded.logged_in("viewer")
    secret = client.cookies[LOGIN_COOKIE]
    with guarded.monitor.locked():
        assert account_of_login(guarded.monitor.connection, secret, time.time() + LOGIN_LASTS_S + 1) is None
    assert client.post("/logout", data={"csrf": csrf_of(client)}).headers["location"] == "/login"
    replayed = guarded.client().get("/api/v1/alerts", headers={"Cookie": f"{LOGIN_COOKIE}={secret}"})
    assert replayed.status_code == 401


def test_a_link_leads_through_the_login_and_back(guarded):
    client = guarded.client()
    form = client.get("/alerts/1?from=mail", follow_redirects=True)
    wanted = re.search(r'name="next" value="([^"]+)"', form.text)[1]
    done = client.post("/login", data={"name": "viewer", "password": PASSWORD, "next": wanted})
    assert done.headers["location"] == "/alerts/1?from=mail"


@pytest.mark.parametrize(
    "wanted",
    ["//a.example", "https://a.example", "/\\a.example", "/\t/a.example", "javascript:x", "/\r\nX: y"],
)
def test_no_redirect_leaves_the_server(guarded, wanted):
    client = guarded.client(guarded.tokens["admin"])
    assert 'name="next" value="/"' in client.get("/login", params={"next": wanted}).text
    assert client.post("/alerts/1/acknowledge", data={"back": wanted}).headers["location"] == "/alerts/1"


def test_guessing_is_throttled_even_when_the_guess_is_right(site):
    site.add_user("tech", "technician")
    codes = [
        site.http.post("/login", data={"name": "tech", "password": "guess"}).status_code for _ in range(6)
    ]
    assert codes == [401] * 5 + [429]
    refused = site.http.post("/login", data={"name": "tech", "password": PASSWORD})
    assert (refused.status_code, "set-cookie" in refused.headers) == (429, False)
    assert 0 < int(refused.headers["retry-after"]) <= 300


def test_the_throttle_spares_other_addresses_and_forgets():
    now_s = [0.0]
    throttle = LoginThrottle(lambda: now_s[0])

    def fail(address):
        with throttle.attempt(address, "tech"):
            pass

    for _ in range(5):
        fail("a")
    with pytest.raises(HTTPException):
        fail("a")
    fail("b")
    now_s[0] = 301
    fail("a")


def test_off_loopback_a_user_must_exist(tmp_path, monkeypatch):
    with closing(open_database(tmp_path)) as connection:
        prepare_access(connection, "127.0.0.1")
        with pytest.raises(InputError, match="users add"):
            prepare_access(connection, "192.0.2.1")
        monkeypatch.setenv("BEARINGWATCH_ADMIN_PASSWORD", PASSWORD)
        prepare_access(connection, "192.0.2.1")
        assert connection.execute("SELECT name, role FROM users").fetchall() == [("admin", "admin")]


def test_the_users_and_tokens_commands_take_effect_on_a_running_server(site):
    def command(*words, typed=None):
        result = CliRunner().invoke(
            build_app(), [*words, "--data", str(site.service.settings.data)], input=typed
        )
        assert result.exit_code == 0, result.exception
        return result.stdout

    assert site.http.get("/api/v1/alerts").status_code == 200
    command("users", "add", "tech", typed=f"{PASSWORD}\n")
    assert site.http.get("/api/v1/alerts").status_code == 401
    tech = site.logged_in("tech")
    assert tech.get("/system").status_code == 403
    command("users", "role", "tech", "admin")
    assert tech.get("/system").status_code == 200
    assert command("users", "list").split() == ["admin", "tech"]

    token = command("tokens", "add", "cmms", "--role", "technician").strip()
    assert site.client(token).post("/api/v1/alerts/1/acknowledge").json()["history"][-1]["actor"] == "cmms"
    with site.monitor.locked():
        stored = "\n".join(site.monitor.connection.iterdump())
    assert not any(secret in stored for secret in (PASSWORD, token, tech.cookies[LOGIN_COOKIE]))
    command("tokens", "remove", "cmms")
    assert site.client(token).get("/api/v1/alerts").status_code == 401
    command("users", "password", "tech", typed="another password\n")
    assert tech.get("/api/v1/alerts").status_code == 401
