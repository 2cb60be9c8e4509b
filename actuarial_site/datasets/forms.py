from typing import Any, cast

from django import forms
from django.contrib.auth.models import User
from django.core.files import File
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from actuarial_site.core import registry
from actuarial_site.core.errors import InputError

from .models import GENERAL, Dataset, Scale, Study
from .studies import check_settings
from .uploads import check_size, upload


def kind_choices() -> list[tuple[str, str]]:
    return [(kind.key, gettext(kind.label)) for kind in registry.kinds().values()]


class StudyForm(forms.ModelForm):
    class Meta:
        model = Study
        fields = ("name", "currency", "description", "restricted", "members")
        widgets = {"members": forms.CheckboxSelectMultiple}

    def clean(self) -> Any:
        wanted = super().clean() or {}
        try:
            check_settings(self.instance, wanted)
        except InputError as error:
            self.add_error(error.problems[0].where, error.problems[0].message.render(gettext))
        return wanted


class StudyField(forms.ModelChoiceField):
    def label_from_instance(self, study: Any) -> str:
        return f"{study} ({study.currency})"


class UploadForm(forms.ModelForm):
    """Shared by the upload page and the admin."""

    kind = forms.ChoiceField(label=_("Kind"), choices=lambda: [("", _("Choose…")), *kind_choices()])
    file = forms.FileField(
        label=_("File"), help_text=_("CSV or text (also zipped), Excel, ODS, SAS or Parquet.")
    )
    study = StudyField(Study.objects.all(), label=_("Study"), required=False)
    scale = forms.TypedChoiceField(
        label=_("Amounts in"),
        choices=Scale.choices,
        coerce=int,
        required=False,
        help_text=_("It labels the results. Nothing is multiplied."),
    )
    name = forms.CharField(
        label=_("Name"), max_length=200, required=False, help_text=_("The file's name by default.")
    )

    class Meta:
        model = Dataset
        fields = ("kind", "file", "study", "scale", "name")

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        """The admin gives no user: its own see every study."""
        super().__init__(*args, **kwargs)
        # The general study is made by its first upload, and is on offer before that.
        general = Study.objects.filter(name=GENERAL).first()
        study = cast(StudyField, self.fields["study"])
        study.queryset = Study.visible_to(user) if user else Study.objects.all()
        study.empty_label = None if general else study.label_from_instance(Study(name=GENERAL))
        self.initial["study"] = self.initial.get("study") or general

    def clean_file(self) -> File:
        try:
            check_size(self.cleaned_data["file"].size)
        except InputError as error:
            raise forms.ValidationError(error.problems[0].message.render(gettext)) from None
        return self.cleaned_data["file"]

    def clean_scale(self) -> int:
        return self.cleaned_data["scale"] or Scale.UNITS

    def upload(self, author: User) -> Dataset:
        return upload(author=author, **self.cleaned_data)
