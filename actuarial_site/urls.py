from django.contrib import admin
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import URLPattern, include, path
from django.utils.translation import gettext_lazy as _

from . import error_pages
from .accounts import views as accounts
from .datasets import views as datasets
from .datasets.mapping_page import mapping_page
from .datasets.models import Dataset
from .jobs import views as jobs
from .jobs.models import Job
from .runs import views as runs
from .runs.amending import amend
from .runs.models import Run

admin.site.site_header = admin.site.site_title = _("Mizan administration")

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_error


def job_routes(model: type[Job], area: str) -> list[URLPattern]:
    return [
        path(f"{area}/<int:pk>/progress/", jobs.progress, {"model": model}),
        path(f"{area}/<int:pk>/cancel/", jobs.cancel, {"model": model}),
        path(f"{area}/<int:pk>/delete/", jobs.delete, {"model": model, "then": area}),
    ]


urlpatterns = [
    path("", runs.home, name="home"),
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("studies/", datasets.studies, name="studies"),
    path("studies/<int:pk>/", datasets.study, name="study"),
    path("datasets/", datasets.datasets, name="datasets"),
    path("datasets/upload/", datasets.upload, name="upload"),
    path("datasets/templates/<slug:key>.csv", datasets.template, name="template"),
    path("datasets/<int:pk>/", datasets.dataset, name="dataset"),
    path("datasets/<int:pk>/mapping/", mapping_page, name="mapping"),
    path("datasets/<int:pk>/retry/", datasets.retry, name="retry"),
    path("datasets/<int:pk>/file/", datasets.original, name="original"),
    path("datasets/<int:pk>/rejected.csv", datasets.rejected, name="rejected"),
    *job_routes(Dataset, "datasets"),
    path("analyses/", runs.catalogue, name="analyses"),
    path("analyses/<str:key>/", runs.launch, name="launch"),
    path("runs/", runs.runs, name="runs"),
    path("runs/<int:pk>/", runs.run, name="run"),
    path("runs/<int:pk>/compare/", runs.compare, name="compare"),
    path("runs/<int:pk>/amend/", amend, name="amend"),
    path("runs/<int:pk>/export.xlsx", runs.workbook, name="workbook"),
    path("runs/<int:pk>/tables/<slug:name>.csv", runs.table, name="table"),
    path("runs/<int:pk>/tables/<slug:name>/dataset/", runs.reuse, name="reuse"),
    *job_routes(Run, "runs"),
    path("api/v1/", include("actuarial_site.api.urls")),
    path("admin/", admin.site.urls),
]
