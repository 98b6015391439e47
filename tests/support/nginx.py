"""The example's nginx on 127.0.0.1, in front of one server."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

from tests.support.servers import free_port, listening, program, until

EXAMPLE = Path(__file__).parents[2] / "examples" / "nginx.conf"


def _certificate(folder):
    """For 127.0.0.1, signed by an authority of its own in ca.pem."""
    new = [program("openssl"), "req", "-x509", "-nodes", "-days", "2", "-newkey", "rsa:2048"]
    authority = "-subj /CN=authority -keyout ca.key -out ca.pem -addext keyUsage=keyCertSign"
    signed = "-subj /CN=front -keyout front.key -out front.pem -CA ca.pem -CAkey ca.key"
    signed += " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    for options in (authority, signed):
        subprocess.run([*new, *options.split()], cwd=folder, check=True, capture_output=True)


@contextmanager
def nginx(server, folder, *, under=None):
    """Its URL. `under` a sub-path, it speaks TLS, and passes requests on as the docs say."""
    port, site, binary = free_port(), EXAMPLE.read_text(), program("nginx")
    listen = f"listen 127.0.0.1:{port}"
    site = site.replace("http://simselect:8000", server.url).replace("resolver 127", "# ")
    if under:
        _certificate(folder)
        listen += " ssl; ssl_certificate front.pem; ssl_certificate_key front.key"
        site = site.replace("location / ", f"location {under}/ ")
        site = site.replace("proxy_pass $replicas", f"proxy_pass {server.url}/")
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\nhttp { access_log off;\n"
        + "".join(f"{each}_temp_path {each};\n" for each in kinds)
        + site.replace("listen 8000", listen)
        + "}"
    )
    with subprocess.Popen([binary, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            until(lambda: listening(port))
            yield f"http{'s' * bool(under)}://127.0.0.1:{port}{under or ''}"
        finally:
            process.kill()
