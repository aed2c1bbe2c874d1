from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """The address that limits are counted against."""
    address = request.META.get("REMOTE_ADDR", "")
    if settings.TRUSTED_PROXIES:
        # Each of our proxies appends one entry. Anything before those is the client's own claim.
        forwarded = request.headers.get("X-Forwarded-For", "").split(",")
        address = forwarded[-settings.TRUSTED_PROXIES :][0].strip() or address
    try:
        parsed = ip_address(address)
    except ValueError:
        return "0.0.0.0"
    if isinstance(parsed, IPv6Address):
        # One household holds a whole /64.
        return str(parsed.ipv4_mapped or ip_network((int(parsed), 64), strict=False).network_address)
    return str(parsed)
