# The image for the Termination Competition. From the root of a checkout:
#   docker build --platform linux/amd64 -f competitions/Dockerfile -t proofspace .
FROM node:20-bookworm-slim AS build
COPY . /source
RUN sh /source/competitions/install.sh /opt/proofspace

FROM debian:bookworm-slim
COPY --from=build /opt/proofspace /opt/proofspace
RUN ln -s /opt/proofspace/bin/solver /opt/proofspace/bin/proofspace /usr/local/bin/
ENTRYPOINT []
CMD ["solver", "--name"]
