#!/usr/bin/env bash
# Builds the image and runs the compose file's services with no Docker engine and no image registry.
# It needs root on Debian, with buildah, docker-compose, redis-server and iproute2. See docs/docker.md.
set -euo pipefail

repository=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
chmod 755 "$scratch"

# A store of its own, so that removing the scratch folder removes every image and container.
printf '[storage]\ndriver = "vfs"\ngraphroot = "%s/store"\nrunroot = "%s/run"\n' "$scratch" "$scratch" \
  >"$scratch/storage.conf"
export CONTAINERS_STORAGE_CONF=$scratch/storage.conf BUILDAH_ISOLATION=chroot

# Starts an image of these programs of this machine and their shared libraries. Sets $container and $root.
assemble() {
  container=$(buildah from scratch)
  root=$(buildah mount "$container")
  mkdir -p "$root"/{etc,root,usr/{bin,lib,lib64,local/bin}}
  install -d -m 1777 "$root/tmp"
  for folder in bin lib lib64; do ln -s "usr/$folder" "$root/$folder"; done
  for name in "$@"; do cp -L "$(type -P "$name")" "$root/usr/bin/$name"; done
  # Native addons link to the parts of glibc that Node itself may not.
  {
    ldd "$root"/usr/bin/* | awk '/=> \// { print $3 } /^\t\// { print $1 }'
    ldconfig -p | awk '/lib(resolv|rt|util|dl|pthread)\.so\./ { print $NF }'
  } | sort -u | while read -r library; do install -D "$library" "$root$library"; done
  echo 'root:x:0:0::/root:/bin/sh' >"$root/etc/passwd"
  echo 'root:x:0:' >"$root/etc/group"
  buildah config --env PATH=/usr/local/bin:/usr/bin "$container"
}

echo '== Assembling stand-ins for the Node and Redis images'
assemble node sh env cat chmod cp id install ln mkdir
cp -r "$(dirname "$(readlink -f "$(type -P npm)")")/.." "$root/usr/lib/npm"
for name in npm npx; do ln -s "../lib/npm/bin/$name-cli.js" "$root/usr/bin/$name"; done
buildah commit --quiet --rm "$container" try-node >/dev/null

assemble redis-server redis-cli sh grep
echo 'redis:x:999:999::/data:/bin/sh' >>"$root/etc/passwd"
install -d -o 999 -g 999 "$root/data"
buildah commit --quiet --rm "$container" try-redis >/dev/null

echo '== Building the last commit, with the packaging as it is in the working tree'
git clone --quiet "$repository" "$scratch/source"
(cd "$repository" && cp -r --parents Dockerfile .dockerignore docker-compose.yml tools/docker "$scratch/source")
cd "$scratch/source"

# npm's settings are mounted for the build, so they stay out of the image.
mkdir "$scratch/home"
echo "registry=$(npm config get registry)" >"$scratch/home/.npmrc"
cafile=$(npm config get cafile)
[[ -f $cafile ]] || cafile=${NODE_EXTRA_CA_CERTS:-}
if [[ -f $cafile ]]; then
  cp "$cafile" "$scratch/home/ca.pem"
  echo 'cafile=/root/ca.pem' >>"$scratch/home/.npmrc"
fi
buildah build --pull-never --format docker --volume "$scratch/home:/root" \
  --build-arg BASE_IMAGE=try-node --tag scantwin:local .

echo '== Checking the compose file'
LOAD_RATE=1e6 LOAD_SECONDS=2 LOAD_BOARDS=1 docker-compose --profile load --profile cli config >"$scratch/compose.yml"

echo '== Running it in a network namespace that has only loopback'
# Its own mounts too, so that the tmpfs volume goes when it ends.
unshare --net --mount sh -c 'ip link set lo up && exec node tools/docker/try-stack.mjs "$0"' "$scratch"
