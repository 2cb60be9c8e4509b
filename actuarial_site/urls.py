from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import URLPattern, include, path
from django.utils.translation import gettext_lazy as _
from django.views.i18n import set_language

from . import error_pages
from .accounts import views as accounts
from .closing import roll_pages
from .closing import views as closing
from .closing.models import Verification
from .datasets import study_pages
from .datasets import views as datasets
from .datasets.mapping_page import mapping_page
from .datasets.models import Dataset
from .jobs import views as jobs
from .jobs.models import Job
from .runs import views as runs
from .runs.amending import amend
from .runs.models import Run

admin.site.site_header = admin.site.site_title = _("Mizan administration")
admin.site.enable_nav_sidebar = False

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_error


def job_routes(model: type[Job], area: str) -> list[URLPattern]:
    return [
        path(f"{area}/<int:pk>/progress/", jobs.progress, {"model": model}),
        path(f"{area}/<int:pk>/cancel/", jobs.cancel, {"model": model}),
    ]


urlpatterns = [
    path("", runs.home, name="home"),
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("account/", accounts.account, name="account"),
    path("account/tokens/<int:pk>/revoke/", accounts.revoke_token, name="revoke_token"),
    path("language/", login_not_required(set_language), name="language"),
    path("studies/", study_pages.studies, name="studies"),
    path("studies/<int:pk>/", closing.report, name="study"),
    path("studies/<int:pk>/work/", study_pages.work, name="study_work"),
    path("studies/<int:pk>/settings/", study_pages.settings, name="study_settings"),
    path("studies/<int:pk>/roll-forward/", roll_pages.set_up, name="study_roll"),
    path("roll-forwards/<int:pk>/", roll_pages.follow, name="roll_forward"),
    path("datasets/", datasets.datasets, name="datasets"),
    path("datasets/upload/", datasets.upload, name="upload"),
    path("datasets/templates/<slug:key>.csv", datasets.template, name="template"),
    path("datasets/<int:pk>/", datasets.dataset, name="dataset"),
    path("datasets/<int:pk>/mapping/", mapping_page, name="mapping"),
    path("datasets/<int:pk>/retry/", datasets.retry, name="retry"),
    path("datasets/<int:pk>/file/", datasets.original, name="original"),
    path("datasets/<int:pk>/rejected.csv", datasets.rejected, name="rejected"),
    path("datasets/<int:pk>/delete/", jobs.delete, {"model": Dataset, "then": "datasets"}),
    *job_routes(Dataset, "datasets"),
    path("analyses/", runs.catalogue, name="analyses"),
    path("analyses/<str:key>/", runs.launch, name="launch"),
    path("runs/", runs.runs, name="runs"),
    path("runs/<int:pk>/", runs.run, name="run"),
    path("runs/<int:pk>/compare/", closing.compare, name="compare"),
    path("runs/<int:pk>/sign-off/", closing.sign_off, name="sign_off"),
    path("runs/<int:pk>/withdraw/", closing.withdraw, name="withdraw"),
    path("runs/<int:pk>/verify/", closing.verify, name="verify"),
    path("runs/<int:pk>/amend/", amend, name="amend"),
    path("runs/<int:pk>/export.xlsx", runs.workbook, name="workbook"),
    path("runs/<int:pk>/tables/<slug:name>.csv", runs.table, name="table"),
    path("runs/<int:pk>/tables/<slug:name>/dataset/", runs.reuse, name="reuse"),
    path("runs/<int:pk>/delete/", jobs.delete, {"model": Run, "then": "runs"}),
    *job_routes(Run, "runs"),
    path("verifications/<int:pk>/", closing.verification, name="verification"),
    *job_routes(Verification, "verifications"),
    path("api/v1/", include("actuarial_site.api.urls")),
    path("admin/", admin.site.urls),
]
