import re

import pytest

from collective.errors import InputError
from collective.settings import environment
from tests.operations.environments import PRODUCTION, settings_under
from tests.operations.servers import ROOT, run


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("COLLECTIVE_DEBUG", "maybe"),
        ("COLLECTIVE_PROXIES", "-1"),
        ("COLLECTIVE_PROXIES", "one"),
        ("COLLECTIVE_WEB_PROCESSES", "0"),
        ("COLLECTIVE_BALLOTS_PER_ADDRESS", "1,000"),
        ("COLLECTIVE_SECRET_KEY", "hunter2"),
        ("COLLECTIVE_SOLVER", "cplex"),
        ("COLLECTIVE_URL", "vote.example.org"),
        ("COLLECTIVE_URL", "https://"),
        ("COLLECTIVE_URL", "https://example.org/vote"),
        ("COLLECTIVE_URL", "https://example.org:port"),
        ("COLLECTIVE_URL", "https://exa mple.org"),
        ("COLLECTIVE_ALLOWED_HOSTS", "https://example.org"),
        ("COLLECTIVE_MAIL_FROM", "Town hall"),
        ("COLLECTIVE_MAIL_FROM", "a@example.org\nBcc: b@example.org"),
        ("COLLECTIVE_MAIL_FROM", "Town hall <vote@example.org"),
        ("COLLECTIVE_MAIL_FROM", "a@example.org, b@example.org"),
        ("COLLECTIVE_MAIL_FROM", "élections@example.org"),
        ("COLLECTIVE_MAILS_PER_HOUR", "fast"),
        ("DATABASE_URL", "postgres://clerk:hunter2@localhost/votes?sslmod=require"),
        ("DATABASE_URL", "postgres://clerk:x@hunter2@localhost/votes"),
        ("DATABASE_URL", "mysql://clerk:hunter2@localhost/votes"),
        ("DATABASE_URL", "postgres://clerk:hunter2@localhost"),
        ("DATABASE_URL", "postgres://clerk:hunter2/x@localhost/votes"),
        ("DATABASE_URL", "sqlite://:memory:"),
        ("EMAIL_URL", "mail.example.org"),
        ("EMAIL_URL", "smtp://clerk:hunter2@"),
    ],
)
def test_a_bad_value_is_refused_by_name_and_no_secret_is_repeated(monkeypatch, tmp_path, name, value):
    with pytest.raises(InputError, match=f"^{name} must") as refusal:
        settings_under(monkeypatch, tmp_path, **{name: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(("name", "value"), [("COLLECTIVE_DEBUG", "1"), ("COLLECTIVE_PROXIES", "0")])
def test_what_cannot_work_under_https_is_refused(monkeypatch, tmp_path, name, value):
    with pytest.raises(InputError, match=f"^{name}"):
        settings_under(monkeypatch, tmp_path, **PRODUCTION, **{name: value})


def test_values_are_read_as_people_type_them(monkeypatch, tmp_path):
    found = settings_under(
        monkeypatch,
        tmp_path,
        COLLECTIVE_URL=" https://Vote.Example.org:443/ ",
        COLLECTIVE_ALLOWED_HOSTS="one.example.org, Two.example.org",
        COLLECTIVE_SECRET_KEY="$" + "0123456789" * 5,
        EMAIL_URL="smtp+tls://clerk%40example.org:a%2Fb@mail.example.org",
    )
    assert found["CSRF_TRUSTED_ORIGINS"] == [found["SITE_URL"]] == ["https://vote.example.org"]
    assert found["ALLOWED_HOSTS"][-2:] == ["one.example.org", "two.example.org"]
    assert found["SECRET_KEY"].startswith("$0123")
    assert (found["TRUSTED_PROXIES"], found["SESSION_COOKIE_SECURE"]) == (1, True)
    mail = [found[f"EMAIL_{part}"] for part in ("HOST_USER", "HOST_PASSWORD", "PORT", "USE_TLS")]
    assert mail == ["clerk@example.org", "a/b", 587, True]


def test_a_database_url_takes_several_hosts_and_a_poolers_options(monkeypatch, tmp_path):
    options = (
        "pgbouncer=true&target_session_attrs=read-write&DISABLE_SERVER_SIDE_CURSORS=1&prepare_threshold=0"
    )
    url = f"postgresql://clerk:a%2Fb@one.example:5432,[2001:db8::1]:6432/votes?{options}"
    found = settings_under(monkeypatch, tmp_path, DATABASE_URL=url)
    site, queue = found["DATABASES"]["default"], found["QUEUE_STORAGE"]
    expected = ["one.example,2001:db8::1", "5432,6432", "a/b", "read-write"]
    assert [site["HOST"], site["PORT"], site["PASSWORD"], site["OPTIONS"]["target_session_attrs"]] == expected
    assert [queue[part] for part in ("host", "port", "password", "target_session_attrs")] == expected


@pytest.mark.parametrize("command", ["serve", "backup", "migrate"])
def test_a_command_gives_a_bad_setting_one_line(tmp_path, command):
    refusal = run(tmp_path, command, COLLECTIVE_PROXIES="many")
    assert refusal.returncode == 1
    assert (
        refusal.stderr
        == "collective: COLLECTIVE_PROXIES must be a whole number from 0 to 10, and not “many”.\n"
    )


def test_the_deploy_check_warns_of_the_bundled_licence_and_nothing_else(tmp_path):
    with_gurobi = run(tmp_path, "check", "--deploy", **PRODUCTION)
    assert re.findall(r"\((\w+\.\w\d+)\)", with_gurobi.stderr) == ["collective.W001"]
    assert "not for production" in with_gurobi.stderr
    with_pulp = run(tmp_path, "check", "--deploy", **PRODUCTION, COLLECTIVE_SOLVER="pulp")
    assert with_pulp.stdout == "System check identified no issues (0 silenced).\n"


def test_the_deploy_check_warns_of_a_mistyped_licence_file(tmp_path):
    checked = run(tmp_path, "check", "--deploy", **PRODUCTION, GRB_LICENSE_FILE=str(tmp_path / "gurobbi.lic"))
    assert "collective.W002" in checked.stderr and "there is no such file" in checked.stderr


def test_the_manual_lists_every_setting_and_no_other(monkeypatch, tmp_path):
    asked, text = set(), environment.text
    monkeypatch.setattr(environment, "text", lambda name: asked.add(name) or text(name))
    settings_under(monkeypatch, tmp_path)
    sources = (
        path for package in ("collective", "ballots", "results") for path in (ROOT / package).rglob("*.py")
    )
    named = {name for path in sources for name in re.findall(r"\bCOLLECTIVE_[A-Z_]+", path.read_text())}
    listed = set(re.findall(r"^\| `([A-Z_]+)`", (ROOT / "docs/settings.md").read_text(), re.MULTILINE))
    assert listed == asked | named | {"GRB_LICENSE_FILE", "NUMBA_CACHE_DIR"}
