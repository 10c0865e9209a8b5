"""Certificates with any kind of key, which trustme does not offer."""

import datetime
import ipaddress

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa

KEYS = {
    "RSA": lambda: rsa.generate_private_key(65537, 2048),
    "P-256": lambda: ec.generate_private_key(ec.SECP256R1()),
    "P-384": lambda: ec.generate_private_key(ec.SECP384R1()),
    "P-521": lambda: ec.generate_private_key(ec.SECP521R1()),
    "secp256k1": lambda: ec.generate_private_key(ec.SECP256K1()),
    "Ed25519": ed25519.Ed25519PrivateKey.generate,
    "Ed448": ed448.Ed448PrivateKey.generate,
}
PEM = serialization.Encoding.PEM


def issue(folder, kind="P-256", authority_kind="P-256"):
    """Writes a certificate for 127.0.0.1, its key and its authority, and returns their paths."""
    key, signer = KEYS[kind](), KEYS[authority_kind]()
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    plain = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    contents = {
        "certificate": _signed("holder", key, signer, address),
        "key": key.private_bytes(PEM, *plain),
        "authority": _signed("authority", signer, signer, x509.BasicConstraints(True, None)),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in contents]


def _signed(name, key, signer, extension):
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "authority"))
    serial = x509.random_serial_number()
    builder = x509.CertificateBuilder(
        issuer, subject, key.public_key(), serial, now - day, now + day
    )
    edwards = isinstance(signer, ed25519.Ed25519PrivateKey | ed448.Ed448PrivateKey)
    digest = None if edwards else hashes.SHA256()
    return builder.add_extension(extension, False).sign(signer, digest).public_bytes(PEM)
