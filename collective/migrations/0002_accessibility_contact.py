from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("collective", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="branding",
            name="accessibility_contact",
            field=models.TextField(blank=True, max_length=2000),
        ),
    ]
