from django.conf import settings
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ballots.access import ConsultationEndpoint
from ballots.models import JOB_FIELDS, Job
from ballots.permissions import Right
from ballots.plans.api_fields import TranslatedNameSerializer
from ballots.plans.descriptions import DescribedSerializer
from ballots.setup.jobs.actions import add_job, change_job, remove_job
from collective.api.fields import KnownFieldsOnly
from collective.api.lists import DictField, ListField
from collective.limits import MAX_JOBS


class AfterField(ListField):
    child = serializers.IntegerField(min_value=1)

    def get_attribute(self, job: Job) -> list[int]:
        return job.consultation.prerequisites_of(job.number)


class JobSerializer(KnownFieldsOnly, DescribedSerializer):
    """A phase or an event."""

    number = serializers.IntegerField(read_only=True, help_text="From 1. Ballots know the job by it.")
    duration = serializers.IntegerField(min_value=1, help_text="In the consultation's unit.")
    after = AfterField(required=False, max_length=MAX_JOBS, help_text="Jobs that must end before it starts.")
    translations = DictField(
        most=len(settings.LANGUAGES),
        child=TranslatedNameSerializer(),
        required=False,
        help_text="By language, such as `fr`. Replaces them all.",
    )

    class Meta:
        model = Job
        fields = ["number", *JOB_FIELDS, "after"]


@extend_schema(tags=["jobs"])
class Jobs(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("list_jobs", responses=JobSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """The jobs, by number."""
        return self.paged(JobSerializer, self.consultation().jobs.all())

    @extend_schema("add_job", request=JobSerializer, responses={201: JobSerializer})
    def post(self, request: Request, slug: str) -> Response:
        """Adds a job to a draft. For editors and owners."""
        job = add_job(
            self.consultation(Right.EDIT), self.by, **{"splittable": None} | self.sent(JobSerializer)
        )
        return self.shown(JobSerializer, job, 201)


@extend_schema(tags=["jobs"])
class OneJob(ConsultationEndpoint):
    open_to_all = ("GET",)

    @extend_schema("get_job", responses=JobSerializer)
    def get(self, request: Request, slug: str, number: int) -> Response:
        """One job."""
        return self.shown(JobSerializer, get_object_or_404(self.consultation().jobs, number=number))

    @extend_schema("change_job", request=JobSerializer, responses=JobSerializer)
    def patch(self, request: Request, slug: str, number: int) -> Response:
        """Changes a job. After opening, only its wording, and the log shows how. For editors and owners."""
        job = get_object_or_404(self.consultation(Right.EDIT).jobs, number=number)
        change_job(job, self.by, **self.sent(JobSerializer, partial=True))
        return self.shown(JobSerializer, job)

    @extend_schema("remove_job", responses={204: None})
    def delete(self, request: Request, slug: str, number: int) -> Response:
        """Removes a draft's job. Later jobs move up by one number. For editors and owners."""
        remove_job(get_object_or_404(self.consultation(Right.EDIT).jobs, number=number), self.by)
        return Response(status=204)
