"""Keys, codes and trackers travel in the body, never in a URL, so that no log holds them."""

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots import keys
from ballots.access import ConsultationEndpoint
from ballots.states import require_voting
from ballots.voting.actions import cast_ballot, find_ballot
from ballots.voting.cards import Cards
from ballots.voting.order_list import starting_order
from collective.api.fields import KnownFieldsOnly, OrderField
from collective.formats.places import plain_order
from collective.web.network import client_ip

_ORDER = "Job numbers, first to last. An inner list is a tie. Jobs with a fixed start are not ranked."


class BlankBallotSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="A fresh private key.")
    order = OrderField(help_text="A shuffled order to start from, so that no job gains from coming first.")


class BallotSerializer(KnownFieldsOnly):
    order = OrderField(help_text=_ORDER)
    key = serializers.CharField(
        required=False,
        max_length=80,
        help_text="From a blank ballot or a receipt. Without it a new key is made, and a retry votes twice.",
    )
    code = serializers.CharField(
        default="", allow_blank=True, max_length=80, help_text="If the vote needs one."
    )


class ReceiptSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Private. It opens and changes the ballot, and cannot be replaced.")
    tracker = serializers.CharField(help_text="Finds the ballot after publication.")
    replaced = serializers.BooleanField()


class KeySerializer(KnownFieldsOnly):
    key = serializers.CharField(max_length=80)


class FoundBallotSerializer(serializers.Serializer):
    tracker = serializers.CharField()
    order = OrderField(
        allow_null=True, help_text=f"{_ORDER} Null for a tracker where only totals are public."
    )


@extend_schema(tags=["voting"])
class BlankBallot(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("get_blank_ballot", responses=BlankBallotSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """What a voter starts from. Nothing is stored until the ballot is cast."""
        consultation, key = self.consultation(), keys.new_key()
        require_voting(consultation)
        order = starting_order(Cards(consultation), key)
        return self.shown(BlankBallotSerializer, {"key": key, "order": order})


@extend_schema(tags=["voting"])
class Cast(ConsultationEndpoint):
    open_to_all = ("POST",)

    @extend_schema(
        "cast_ballot", request=BallotSerializer, responses=dict.fromkeys([200, 201], ReceiptSerializer)
    )
    def post(self, request: Request, slug: str) -> Response:
        """Casts a ballot (201), or replaces the one cast with this key (200). A repeat changes nothing."""
        consultation, sent = self.consultation(), self.sent(BallotSerializer)
        key = keys.tidy(sent.get("key") or keys.new_key())
        cast = cast_ballot(consultation, key, sent["order"], client_ip(request), keys.tidy(sent["code"]))
        receipt = {"key": key, "tracker": cast.tracker, "replaced": cast.replaced}
        return self.shown(ReceiptSerializer, receipt, 200 if cast.replaced else 201)


@extend_schema(tags=["voting"])
class OwnBallot(ConsultationEndpoint):
    open_to_all = ("POST",)

    @extend_schema("open_own_ballot", request=KeySerializer, responses=FoundBallotSerializer)
    def post(self, request: Request, slug: str) -> Response:
        """The ballot that was cast with this private key."""
        ballot = find_ballot(self.consultation(), self.sent(KeySerializer)["key"])
        if ballot is None:
            raise exceptions.NotFound("No ballot has this key.")
        found = {"tracker": ballot.tracker, "order": plain_order(bytes(ballot.places))}
        return self.shown(FoundBallotSerializer, found)
