import pytest
from django.core.files.base import ContentFile
from jobs import drain
from rest_framework.test import APIClient

from actuarial_site.accounts.access import give_role
from actuarial_site.accounts.models import Role, Token
from actuarial_site.datasets.models import Dataset
from actuarial_site.datasets.uploads import upload
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run


@pytest.fixture(autouse=True)
def _database(transactional_db):
    """Real commits, since the heartbeat thread has a connection of its own."""


@pytest.fixture
def person(django_user_model):
    def person(name, role):
        user = django_user_model.objects.create_user(name, password="a long password")
        give_role(user, role)
        return user

    return person


@pytest.fixture
def api_of():
    def api_of(user):
        client = APIClient()
        client.default_format = "json"
        client.credentials(HTTP_AUTHORIZATION=f"Token {Token.issue(user)}")
        return client

    return api_of


@pytest.fixture
def analyst(person):
    return person("analyst", Role.ANALYST)


@pytest.fixture
def pages(client, analyst):
    client.force_login(analyst)
    return client


@pytest.fixture
def api(api_of, analyst):
    return api_of(analyst)


@pytest.fixture
def work():
    return drain


@pytest.fixture
def read(analyst, work, data):
    def read(kind, source, **fields):
        content = source if isinstance(source, bytes) else (data / source).read_bytes()
        dataset = upload(ContentFile(content, "extract.csv"), kind, analyst, **fields)
        work()
        return Dataset.objects.get(pk=dataset.pk)

    return read


@pytest.fixture
def compute(analyst, work):
    def compute(analysis, params=None, **datasets):
        inputs = {slot: dataset.pk for slot, dataset in datasets.items()}
        run = launch(analysis, inputs, params or {}, analyst)
        work()
        return Run.objects.get(pk=run.pk)

    return compute


@pytest.fixture
def triangle(read):
    return read("triangle", "study/work_injury_paid.csv")


@pytest.fixture
def reserves(compute, triangle):
    return compute("reserving.reserves", triangle=triangle)


@pytest.fixture
def life_inputs(read):
    return {
        "policies": read("policies", "study/invented_policies.csv"),
        "exit_rates": read("exit_rates", "study/invented_exit_rates.csv"),
        "curve": read("curve", "study/zero_curve_2017.csv"),
    }
