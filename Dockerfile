FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt "/source[s3]" \
    && rm -r /source \
    && useradd --system --create-home mizan \
    && install -d -o mizan /data
USER mizan
ENV MIZAN_HOME=/data
CMD ["gunicorn", "actuarial_site.wsgi", "--bind=0.0.0.0:8000", "--workers=4", "--threads=4"]
