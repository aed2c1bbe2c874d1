from django.apps import AppConfig

from ballots.signals import ballots_settled, ballots_withdrawn


class ResultsConfig(AppConfig):
    name = "results"

    def ready(self) -> None:
        from results.counting.actions import replace_result, start_count

        ballots_settled.connect(start_count)
        ballots_withdrawn.connect(replace_result)
