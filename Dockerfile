# The default base is empty. For a shell: docker build --build-arg BASE=busybox .
ARG BASE=scratch
ARG GO_IMAGE=golang:1.26

FROM --platform=$BUILDPLATFORM $GO_IMAGE AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
RUN packaging/image/stage /stage "$TARGETARCH"

FROM $BASE
COPY --from=build /stage/system/ /
COPY --from=build --chown=999:999 /stage/volume/ /
# As in the official Redis image, other containers may connect without a password.
ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    GYRE_PROTECTED_MODE=no
# By number, so that Kubernetes can verify runAsNonRoot.
USER 999:999
VOLUME /data
WORKDIR /data
EXPOSE 6379
STOPSIGNAL SIGTERM
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m --retries=3 CMD ["gyre-health"]
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["redis-server"]
