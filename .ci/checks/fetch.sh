#!/usr/bin/env bash
# `fetch` trusts the system's certificates, and no others. The server listens on loopback only.
set -euo pipefail

work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"

for name in server stranger; do
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj "/CN=$name" \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:false \
        -keyout $name.key -out $name.pem 2>/dev/null
done
mkfifo port
python3 -c '
import http.server, pathlib, ssl
server = http.server.HTTPServer(("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler)
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("server.pem", "server.key")
server.socket = context.wrap_socket(server.socket, server_side=True)
pathlib.Path("port").write_text(str(server.server_port))
server.serve_forever()' 2>/dev/null &
mirror=https://127.0.0.1:$(timeout 60 cat port)

# The server has no benchmarks, so its 404 shows that the connection was made.
expect() {
    said=$(SSL_CERT_FILE=$1 "$VOLTPLAN" fetch mcnc/hard/hp --mirror "$mirror" 2>&1) || true
    grep -q "$2" <<<"$said" || { echo "with $1, no '$2' in: $said" >&2 && exit 1; }
}
expect server.pem "status: 404"
expect stranger.pem "invalid peer certificate"
echo "fetch follows the system's certificates"
