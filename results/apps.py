from django.apps import AppConfig

from ballots.signals import ballots_settled


class ResultsConfig(AppConfig):
    name = "results"

    def ready(self) -> None:
        from results.actions import start_count

        ballots_settled.connect(start_count)
