FROM node:24.17.0-bookworm-slim AS build
WORKDIR /opt/tankwatch
COPY package.json package-lock.json .npmrc ./
# Every native part ships prebuilt.
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN node scripts/build.js
# libsql stands in for node:sqlite on Node 20 only.
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund && rm -r node_modules/libsql node_modules/@libsql dist/dashboards

FROM node:24.17.0-bookworm-slim
WORKDIR /opt/tankwatch
COPY --from=build /opt/tankwatch/node_modules node_modules
COPY --from=build /opt/tankwatch/dist dist
COPY package.json LICENSE deploy/entrypoint.sh deploy/demo.yaml ./
RUN chmod +x dist/cli/main.js && ln -s /opt/tankwatch/dist/cli/main.js /usr/local/bin/tankwatch
RUN install -d -o node -g node /var/lib/tankwatch
USER node
VOLUME /var/lib/tankwatch
EXPOSE 8080
HEALTHCHECK --interval=30s --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["sh", "/opt/tankwatch/entrypoint.sh"]
