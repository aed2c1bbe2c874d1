from django.apps import AppConfig


class ResultsConfig(AppConfig):
    name = "results"

    def ready(self) -> None:
        from ballots.states import ballots_settled, ballots_withdrawn
        from results.counting.actions import replace_result, start_count

        ballots_settled.connect(start_count)
        ballots_withdrawn.connect(replace_result)
