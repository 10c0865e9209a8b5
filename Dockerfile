# Any Debian with Python 3.11 or later as `python`, and its venv module.
ARG BASE=python:3.11-slim

FROM $BASE AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY protos protos
COPY server server
COPY plugins plugins
COPY client client
RUN python -m venv /opt/bucketwheel \
 && /opt/bucketwheel/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM $BASE
RUN useradd --create-home --uid 10001 bucketwheel \
 && mkdir /plugins \
 && install --directory --owner bucketwheel /opt/cache
COPY --from=build /opt/bucketwheel /opt/bucketwheel
COPY deploy/healthcheck.py /opt/healthcheck.py
ENV PATH=/opt/bucketwheel/bin:$PATH
USER 10001
WORKDIR /home/bucketwheel

# Compiles the solvers, so that a new replica starts at full strength. The code suits every CPU of
# the architecture, and any user can read it, also on a read-only file system.
ENV XDG_CACHE_HOME=/opt/cache NUMBA_CPU_NAME=generic
RUN bucketwheel plugin prepare

# On this address the server insists on BUCKETWHEEL_TOKEN or client certificates.
ENV BUCKETWHEEL_HOST=0.0.0.0 BUCKETWHEEL_PORT=50051 BUCKETWHEEL_PLUGIN_DIR=/plugins
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["python", "/opt/healthcheck.py"]
ENTRYPOINT ["bucketwheel"]
CMD ["serve"]
