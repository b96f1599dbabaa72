#!/bin/sh
# Runs the command that is given; or else the site in /etc/tankwatch; or else the demo.
set -eu
[ $# -eq 0 ] || exec tankwatch "$@"

site=/etc/tankwatch/site.yaml
demo=/var/lib/tankwatch/demo

refuse() {
  echo "tankwatch: $1" >&2
  exit 2
}

# A container listens beyond loopback, which needs a user.
add_first_user() {
  users=$(tankwatch user list "$@")
  [ "$(echo "$users" | wc -l)" -gt 1 ] ||
    printf '%s\n' "${TANKWATCH_PASSWORD:?is needed for the first user}" | tankwatch user add admin --role operator "$@"
}

# Simulated levels must never pass for a real site's, nor stand in for a site whose file has gone.
if [ -f "$site" ]; then
  [ "${INFLUX_BUCKET:-}" != demo ] || refuse "there is a site file, so set INFLUX_BUCKET=tankwatch in .env"
  add_first_user --config "$site"
  exec tankwatch run --config "$site"
fi
[ "${INFLUX_BUCKET:-}" = demo ] || refuse "there is no $site, and the demo runs only with INFLUX_BUCKET=demo"
add_first_user --data-dir "$demo"
exec tankwatch demo --data-dir "$demo" --with /opt/tankwatch/demo.yaml
