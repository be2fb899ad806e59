# pynini comes from conda-forge, which has it for Arm as well, so the image is native on any machine.
FROM mambaorg/micromamba:2 AS build
USER root
ARG EXTRAS=serve
RUN micromamba create -y -q -p /opt/fstextract --override-channels -c conda-forge python=3.13 'pynini>=2.1.7' pip
COPY . /opt/source
RUN /opt/fstextract/bin/python -m pip install -q --no-cache-dir "/opt/source[$EXTRAS]"

FROM debian:stable-slim
COPY --from=build /opt/fstextract /opt/fstextract
ENV PATH=/opt/fstextract/bin:$PATH
WORKDIR /opt/data
USER 65534:65534
EXPOSE 8000
ENTRYPOINT ["fstextract"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000", "--log-format", "json"]
