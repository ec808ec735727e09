# Any glibc image with npm and Node 20.19 or later.
ARG BASE_IMAGE=node:26-slim

FROM ${BASE_IMAGE} AS packages
WORKDIR /opt/scantwin
COPY package.json package-lock.json .npmrc ./
RUN npm ci --omit=dev --ignore-scripts

FROM ${BASE_IMAGE} AS build
WORKDIR /opt/scantwin
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
# What package.json's "files" lists is what an install needs. .dockerignore keeps out what it excludes.
RUN npm run build \
  && mkdir /package \
  && cp -r --parents package.json LICENSE README.md tools/docker/health.mjs tools/docker/make-token.mjs \
    $(node -p "require('./package.json').files.filter((name) => name[0] !== '!').join(' ')") /package \
  && chmod -R a+rX /package

FROM ${BASE_IMAGE}
COPY --from=packages /opt/scantwin/node_modules /opt/scantwin/node_modules
COPY --from=build /package /opt/scantwin
# A new volume takes the owner of the folder that it covers.
RUN chmod 755 /opt/scantwin/bin/scantwin.js \
  && ln -s /opt/scantwin/bin/scantwin.js /usr/local/bin/scantwin \
  && install -d -o 1000 -g 1000 /data /token /worker-token /rings /files
# The allocator settings are those that `scantwin up` gives its services: see libs/server/launcher/src/child.ts.
ENV NODE_ENV=production \
  SCANTWIN_DATA_DIR=/data \
  MALLOC_MMAP_THRESHOLD_=16777216 \
  MALLOC_TRIM_THRESHOLD_=67108864 \
  MALLOC_ARENA_MAX=2
# The official image calls this user "node"; a number works on any base.
USER 1000:1000
WORKDIR /files
ENTRYPOINT ["scantwin"]
CMD ["--help"]
