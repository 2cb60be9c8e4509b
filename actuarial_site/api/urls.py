from django.contrib.auth.decorators import login_required
from django.urls import path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from .catalogue import AnalysisViewSet, KindViewSet
from .closing import RollViewSet, VerificationViewSet
from .datasets import DatasetViewSet
from .runs import RunViewSet
from .studies import StudyViewSet

app_name = "api"

router = SimpleRouter()
router.register("analyses", AnalysisViewSet, "analysis")
router.register("kinds", KindViewSet, "kind")
router.register("studies", StudyViewSet)
router.register("datasets", DatasetViewSet)
router.register("runs", RunViewSet)
router.register("verifications", VerificationViewSet)
router.register("roll-forwards", RollViewSet)

urlpatterns = [
    *router.urls,
    path("kinds/<slug:key>/template.csv", KindViewSet.as_view({"get": "template"})),
    path("datasets/<int:pk>/rejected.csv", DatasetViewSet.as_view({"get": "rejected"})),
    path("runs/<int:pk>/export.xlsx", RunViewSet.as_view({"get": "workbook"})),
    path("runs/<int:pk>/tables/<slug:name>.csv", RunViewSet.as_view({"get": "table"})),
    path("runs/<int:pk>/tables/<slug:name>/dataset/", RunViewSet.as_view({"post": "reuse"})),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path(
        "docs/",
        login_required(SpectacularSwaggerSplitView.as_view(url_name="api:schema")),
        name="docs",
    ),
]
