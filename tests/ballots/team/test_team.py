import pytest
from django.contrib.auth import get_user
from django.core.exceptions import PermissionDenied
from django.test import Client

from ballots.team import actions as team
from collective.errors import InputError
from tests import making
from tests.ballots.pages import logged, shown_link, sign_up, text_of, url


def roles(consultation):
    return list(consultation.team.order_by("pk").values_list("role", flat=True))


def position_of(user, consultation):
    return consultation.team.get(user=user).pk


def test_a_newcomer_joins_by_a_link_that_works_once(owner_client, draft):
    form = {"form": "invite", "role": "clerk", "note": "ada@example.org"}
    link = shown_link(owner_client.post(url("team", draft), form))
    assert link not in owner_client.get(url("team", draft)).text
    newcomer = Client()
    assert "Town works" in text_of(newcomer.get(link))
    assert sign_up(newcomer, link).url == url("manage", draft)
    assert roles(draft) == ["owner", "clerk"] and not get_user(newcomer).is_staff
    assert sign_up(Client(), link, "eve@example.org").status_code == 404
    assert logged(draft)[-2:] == [
        "Made an invitation to the team. Role: Clerk.",
        "Joined the team. Role: Clerk.",
    ]
    assert "@" not in str(list(draft.log.values()))


def test_someone_with_an_account_accepts_by_a_button(owner, draft):
    link, colleague = team.invite_member(draft, owner, "editor"), making.signed_in(making.organizer())
    assert "Accept the invitation" in text_of(colleague.get(link))
    assert roles(draft) == ["owner"]
    colleague.post(link)
    assert roles(draft) == ["owner", "editor"]


def test_trying_ones_own_link_neither_spends_it_nor_demotes(owner, owner_client, draft):
    link = team.invite_member(draft, owner, "clerk")
    assert "already have the access" in text_of(owner_client.post(link))
    assert roles(draft) == ["owner"] and Client().get(link).status_code == 200


def test_a_revoked_link_is_dead(owner, owner_client, draft):
    link = team.invite_member(draft, owner, "clerk")
    owner_client.post(url("revoke-invitation", draft, draft.invitations.get().pk))
    assert Client().get(link).status_code == 404
    assert logged(draft)[-1] == "Revoked an invitation to the team. Role: Clerk."


def test_the_last_owner_can_neither_leave_nor_step_down(owner, owner_client, draft):
    editor, me = making.member(draft, "editor"), position_of(owner, draft)
    for route in ("change-role", "remove-member"):
        response = owner_client.post(url(route, draft, me), {"role": "clerk"}, follow=True)
        assert "needs an owner" in text_of(response)
    owner_client.post(url("change-role", draft, position_of(editor, draft)), {"role": "owner"})
    assert owner_client.post(url("remove-member", draft, me)).url == "/organize/"
    assert roles(draft) == ["owner"]
    assert logged(draft)[-2] == f"Changed the role of account {editor.pk} ({editor.first_name}) to: Owner."


def test_a_former_owner_cannot_return_through_their_own_link(owner, draft):
    other = making.member(draft, "owner")
    link = team.invite_member(draft, other, "owner")
    team.remove_member(draft, owner, position_of(other, draft))
    assert making.signed_in(other).post(link).status_code == 404


def test_an_editor_can_leave_but_not_manage(owner, draft):
    editor, clerk = making.member(draft, "editor"), making.member(draft, "clerk")
    with pytest.raises(PermissionDenied):
        team.remove_member(draft, editor, position_of(clerk, draft))
    with pytest.raises(PermissionDenied):
        team.change_role(draft, editor, position_of(editor, draft), "owner")
    with pytest.raises(PermissionDenied):
        team.invite_member(draft, editor, "clerk")
    team.remove_member(draft, editor, position_of(editor, draft))
    assert roles(draft) == ["owner", "clerk"]


def test_an_owner_reaches_no_other_team(owner, draft):
    stranger = making.organizer()
    other = making.draft(stranger)
    team.invite_member(other, stranger, "clerk")
    with pytest.raises(InputError, match="no longer on the team"):
        team.remove_member(draft, owner, position_of(stranger, other))
    with pytest.raises(InputError, match="already been used or revoked"):
        team.revoke_invitation(draft, owner, other.invitations.get().pk)
    with pytest.raises(InputError, match="Choose a role"):
        team.change_role(draft, owner, position_of(owner, draft), "mayor")
