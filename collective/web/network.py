import re
from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest

# Some proxies add the visitor's port: 192.0.2.7:4711, or [2001:db8::1]:443.
_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def client_ip(request: HttpRequest) -> str:
    """The IP that limits are counted against."""
    ip = request.META.get("REMOTE_ADDR", "")
    if settings.TRUSTED_PROXIES:
        # Each of our proxies appends one entry. Anything before those is the client's own claim.
        forwarded = request.headers.get("X-Forwarded-For", "").split(",")
        ip = forwarded[-settings.TRUSTED_PROXIES :][0].strip() or ip
    if found := _WITH_PORT.fullmatch(ip):
        ip = found[1] or found[2]
    try:
        parsed = ip_address(ip)
    except ValueError:
        return "0.0.0.0"
    if isinstance(parsed, IPv6Address):
        # One household holds a whole /64.
        return str(parsed.ipv4_mapped or ip_network((int(parsed), 64), strict=False).network_address)
    return str(parsed)
