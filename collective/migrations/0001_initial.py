from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Branding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=80)),
                ("accent", models.CharField(blank=True, max_length=7)),
                ("privacy_url", models.URLField(blank=True, max_length=500)),
                ("logo", models.BinaryField(default=bytes)),
                ("logo_type", models.CharField(blank=True, max_length=20)),
                ("logo_digest", models.CharField(blank=True, max_length=16)),
            ],
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("worker_seen_at", models.DateTimeField(null=True)),
                ("key_fingerprint", models.CharField(blank=True, max_length=64)),
            ],
        ),
    ]
